title: Tracker
blurb: Why particle filters resample, and what a better proposal buys, on a problem whose exact answer is known.
order: 40
method: bootstrap
options:
  particles: 1000
timeUnit: s
simulate:
  duration: 10
  step: 0.1
  seed: 1
comparisons:
  - title: Collapse without resampling
    note: Without resampling, one particle soon holds all the weight.
    view: health
    runs:
      - { label: resampling, method: bootstrap, options: { particles: 1000 } }
      - { label: no resampling, method: bootstrap, options: { particles: 1000, resample: never } }
  - title: Bootstrap against guided
    note: The optimal proposal looks at the new reading before it moves a particle, so fewer are wasted.
    view: health
    runs:
      - { label: guided, method: guided, options: { particles: 1000 } }
      - { label: bootstrap, method: bootstrap, options: { particles: 1000 } }
