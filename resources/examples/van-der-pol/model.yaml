format: 1
name: Van der Pol oscillator
description: >-
  A self-exciting circuit, kicked at random. The sensor accumulates the voltage.
  System (44) of Hausenblas, Fahim and Fernando (2021).
parameters:
  mu: 0.4
  jumpScale: 0.25
  theta:
    value: 5
    min: 1
jumps:
  kick:
    rate: 5
    sizes:
      L1: lognormal(0.2, 0.9)
      L2: lognormal(0.2, 0.9)
    copula: gumbel(theta)
states:
  voltage:
    d: slope*dt
    initial: 0.35
    unit: V
  slope:
    d: (mu*(1 - voltage^2)*slope - voltage)*dt + jumpScale*dL1
    initial: 0
    unit: V/s
observations:
  y:
    d: voltage*dt + jumpScale*dL2
    unit: V·s
