format: 1
name: Constant-velocity tracker
description: A target whose velocity drifts, with a sharp range sensor. Linear, so the Kalman filter gives the exact answer to compare with.
parameters:
  rangeSd:
    value: 0.05
    min: 0
    unit: m
noise:
  slip: normal(0, 0.1)
  push: normal(0, sqrt(0.1))
states:
  position:
    next: position + 0.1*velocity + slip
    initial: normal(0, 0.5)
    unit: m
  velocity:
    next: velocity + push
    initial: normal(1, 0.5)
    unit: m/s
observations:
  range:
    sample: normal(position, rangeSd)
    unit: m
