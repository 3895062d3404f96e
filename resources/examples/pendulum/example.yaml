title: Noisy pendulum
blurb: A wide swing seen through a nonlinear sensor. Try Compare to set particles against the extended and unscented filters.
order: 30
timeUnit: s
simulate:
  duration: 12
  step: 0.04
  seed: 1
