format: 1
name: Observed path
description: A recorded path whose increments tell of a hidden state, with shared noise.
parameters:
  decay: {value: 1, min: 0}
  rho: {value: 0.5, min: -1, max: 1}
states:
  x:
    # dW2 also drives y, which correlates the two.
    d: -decay*x*dt + sqrt(1 - rho^2)*dW1 + rho*dW2
    initial: normal(0, 1)
observations:
  y:
    d: x*dt + 0.3*dW2
