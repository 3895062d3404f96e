format: 1
name: Shocks
description: A hidden jump tied by a copula to one that the sensor shows.
parameters:
  rate: {value: 0.4, min: 0}
  theta: {value: 3, min: 1}
jumps:
  shock:
    rate: rate
    sizes: # they jump together, and enter as dL1 and dL2
      L1: lognormal(0, 0.5)
      L2: lognormal(0, 0.5)
    copula: gumbel(theta)
states:
  x:
    d: -x*dt + 0.1*dW1 + dL1
    initial: normal(0, 0.1)
observations:
  y:
    d: x*dt + 0.1*dW2 + dL2
