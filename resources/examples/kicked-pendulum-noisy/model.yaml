format: 1
name: Kicked pendulum, with noise
description: >-
  A damped pendulum, kicked at random. The sensor accumulates the angle, and each kick jolts it by a related amount.
  System (40) of Hausenblas, Fahim and Fernando (2021).
parameters:
  g: 10
  l: 20
  b: 4
  m: 10
  theta:
    value: 5
    min: 1
  processNoise:
    value: 0.1
    min: 0
  sensorNoise:
    value: 0.1
    min: 0
jumps:
  kick:
    rate: 0.5
    sizes:
      L1: lognormal(0.2, 0.9)
      L2: lognormal(0.2, 0.9)
    copula: gumbel(theta)
states:
  angle:
    d: omega*dt
    initial: 0
    unit: rad
  omega:
    d: (-b/m*omega - g/l*sin(angle))*dt + processNoise*dW1 + dL1
    initial: 0
    unit: rad/s
observations:
  y:
    d: angle*dt + sensorNoise*dW2 + dL2
    unit: rad·s
