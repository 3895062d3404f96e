format: 1
name: Coloured sensor noise
description: The sensor's error has a memory, so it is a state of its own and the reading is an exact function of the two.
parameters:
  forgetting: # how fast the sensor's error decays
    value: 5
    min: 0
    unit: 1/s
  sensorNoise:
    value: 0.6
    min: 0
states:
  error:
    d: -forgetting*error*dt + sensorNoise*dW2
    initial: normal(0, sensorNoise/sqrt(2*forgetting))
  x:
    d: -0.5*x*dt + dW1
    initial: reading - error
observations:
  reading:
    exact: x + error
