format: 1
name: Kicked pendulum
description: >-
  A damped pendulum, kicked at random. The sensor accumulates the angle, and each kick jolts it by a related amount.
  System (39) of Hausenblas, Fahim and Fernando (2021).
parameters:
  g: 10
  l: 20
  b: 4
  m: 10
  theta:
    value: 5
    min: 1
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
    d: (-b/m*omega - g/l*sin(angle))*dt + dL1
    initial: 0
    unit: rad/s
observations:
  y:
    d: angle*dt + dL2
    unit: rad·s
