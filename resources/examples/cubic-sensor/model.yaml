format: 1
name: Switching diffusion with a cubic sensor
description: >-
  The example of Borisov and Stefanovich. A hidden level y switches between two intervals and is drawn afresh on every
  entry. It sets the pull, the centre and the noise of x, of which only the integral of the cube is recorded.
parameters:
  epsilon:
    value: 0.1
    min: 0
regimes:
  y:
    levels:
      - uniform(-7, -5)
      - uniform(-2, -1)
    rates: [[-0.01, 0.01], [0.02, -0.02]]
    initial: [0.5, 0.5]
let:
  b: if(regime(y) == 1, -0.5*y, -y)
  c: if(regime(y) == 1, 2*y - 10, y + 10)
states:
  x:
    d: (y*x + c)*dt + b*dW1
    initial: normal(0, 1)
observations:
  U:
    d: x^3*dt + epsilon*dW2
