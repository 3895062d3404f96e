title: Coloured sensor noise
blurb: A sensor whose error drifts. Signal and error are told apart by their time scales alone.
order: 60
method: guided
timeUnit: s
simulate:
  duration: 8
  step: 0.01
  seed: 1
