format: 1
name: Flexible-joint robot, with noise
description: >-
  A link driven through a spring by a rotor that is kicked at random. The sensor accumulates the link's angle.
  System (42) of Hausenblas, Fahim and Fernando (2021).
parameters:
  J1: 30
  J2: 30
  k: 1
  l: 1
  m: 0.5
  g: 10
  theta:
    value: 5
    min: 1
  processNoise:
    value: 1
    min: 0
  sensorNoise:
    value: 1
    min: 0
jumps:
  kick:
    rate: 5
    sizes:
      L1: lognormal(0.2, 0.9)
      L2: lognormal(0.2, 0.9)
    copula: gumbel(theta)
states:
  link:
    d: linkRate*dt
    initial: 1
    unit: rad
  linkRate:
    d: (k*(rotor - link) - m*g*l*sin(link))/J1*dt
    initial: 1
    unit: rad/s
  rotor:
    d: rotorRate*dt
    initial: 1
    unit: rad
  rotorRate:
    d: k*(link - rotor)/J2*dt + processNoise*dW1 + dL1
    initial: 1
    unit: rad/s
observations:
  y:
    d: link*dt + sensorNoise*dW2 + dL2
    unit: rad·s
