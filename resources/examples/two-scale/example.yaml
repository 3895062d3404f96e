title: Two time scales
blurb: A slow state behind a fast path of 100,000 rows. Random weights use every row while stopping at a hundred.
order: 210
method: random-weight
options:
  particles: 1000
simulate:
  duration: 1
  step: 0.00001
  seed: 1
comparisons:
  - title: Error against filtering times
    note: Filters that skip the rows in between need many more stops to be as accurate.
    view: filtering-times
  - title: Against the exact answer
    note: The Kalman filter visits all 100,000 rows.
    view: states
    runs:
      - { label: random weights, method: random-weight, options: { particles: 1000 } }
      - { label: exact, method: kalman }
