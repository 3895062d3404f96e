format: 1
name: Pendulum
description: Nonlinear dynamics, an angle that wraps, and a derived output.
parameters:
  g: {value: 9.81, unit: m/s²}
  l: {value: 1, min: 0, unit: m}
  damping: {value: 0.2, min: 0, unit: 1/s}
  sensorNoise: {value: 0.05, min: 0, unit: rad}
states:
  theta:
    d: omega*dt
    initial: normal(1, 0.2)
    unit: rad
    wrap: true
  omega:
    d: (-g/l*sin(theta) - damping*omega)*dt + 0.3*dW1
    initial: normal(0, 0.5)
    unit: rad/s
observations:
  encoder:
    sample: normal(theta, sensorNoise)
    unit: rad
    wrap: true
outputs:
  energy: {value: (l*omega)^2/2 + g*l*(1 - cos(theta)), unit: J/kg}
