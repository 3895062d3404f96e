format: 1
name: Mass, spring and damper
description: A linear plant driven by a recorded input.
parameters:
  m: {value: 1, min: 0, unit: kg}
  k: {value: 4, min: 0, unit: N/m}
  c: {value: 0.5, min: 0, unit: N·s/m}
  disturbance: {value: 0.2, min: 0}
  sensorNoise: {value: 0.05, min: 0, unit: m}
inputs: [force] # a column of the recording
states:
  x:
    d: v*dt
    initial: normal(0, 0.1)
    unit: m
  v:
    d: (force - k*x - c*v)/m*dt + disturbance*dW1
    initial: normal(0, 0.1)
    unit: m/s
observations:
  gauge:
    sample: normal(x, sensorNoise)
    unit: m
