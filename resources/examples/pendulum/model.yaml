format: 1
name: Noisy pendulum
description: A pendulum in gusty air. A camera sees only the bob's sideways position.
parameters:
  g:
    value: 9.81
    unit: m/s²
  length:
    value: 1
    min: 0
    unit: m
  damping:
    value: 0.15
    min: 0
    unit: 1/s
  gusts:
    value: 0.5
    min: 0
  cameraSd:
    value: 0.1
    min: 0
    unit: m
states:
  angle:
    d: omega*dt
    initial: normal(1.5, 0.3)
    unit: rad
  omega:
    d: (-damping*omega - g/length*sin(angle))*dt + gusts*dW1
    initial: normal(0, 0.3)
    unit: rad/s
observations:
  camera:
    sample: normal(length*sin(angle), cameraSd)
    unit: m
