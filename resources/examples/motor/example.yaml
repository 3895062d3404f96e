title: DC motor
blurb: Speed from a noisy encoder and the drive voltage. The model is linear, so the Kalman filter is exact.
order: 20
timeUnit: s
simulate:
  duration: 12
  step: 0.02
  seed: 1
  inputs:
    voltage: sign(sin(pi*t/2))
