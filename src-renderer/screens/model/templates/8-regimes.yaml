format: 1
name: Switching set point
description: A state that follows a level which switches at random times.
parameters:
  pull: {value: 2, min: 0}
  sensorNoise: {value: 0.3, min: 0}
regimes:
  target:
    levels: [-1, 1]
    rates: [[0, 0.2], [0.3, 0]] # from row to column
    initial: [0.5, 0.5]
states:
  x:
    d: pull*(target - x)*dt + 0.4*dW1
    initial: normal(0, 1)
observations:
  y:
    sample: normal(x, sensorNoise)
