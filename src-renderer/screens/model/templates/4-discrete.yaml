format: 1
name: Level and trend
description: Discrete time, with one step a row.
parameters:
  levelNoise: {value: 0.1, min: 0}
  trendNoise: {value: 0.01, min: 0}
  sensorNoise: {value: 1, min: 0}
noise: # drawn afresh at every step
  e1: normal(0, levelNoise)
  e2: normal(0, trendNoise)
states:
  level:
    next: level + trend + e1
    initial: normal(0, 10)
  trend:
    next: trend + e2
    initial: normal(0, 0.1)
observations:
  y:
    sample: normal(level, sensorNoise)
