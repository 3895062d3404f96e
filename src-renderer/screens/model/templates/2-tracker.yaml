format: 1
name: Position and velocity
description: A body under random acceleration, with a position sensor. Linear.
parameters:
  agility: {value: 0.5, min: 0} # the strength of the random acceleration
  sensorNoise: {value: 0.2, min: 0, unit: m}
states:
  position:
    d: velocity*dt
    initial: normal(0, 1)
    unit: m
  velocity:
    d: agility*dW1
    initial: normal(0, 1)
    unit: m/s
observations:
  range:
    sample: normal(position, sensorNoise)
    unit: m
