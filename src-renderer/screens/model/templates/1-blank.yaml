format: 1
name: New model
description: One state and one sensor, to make your own.
states:
  x:
    d: -x*dt + dW1
    initial: normal(0, 1)
observations:
  y:
    sample: normal(x, 0.1)
