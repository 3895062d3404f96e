title: Lorenz-63
blurb: Chaos, read four times a time unit. An ensemble Kalman filter against regularised particles.
order: 70
method: enkf
options:
  particles: 100
simulate:
  duration: 40
  step: 0.25
  seed: 1
