title: Hidden volatility
blurb: A state that shows only in the roughness of a recorded path, where a Kalman filter learns almost nothing.
order: 50
simulate:
  duration: 4
  step: 0.002
  seed: 1
comparisons:
  - title: Particles against the extended filter
    note: The extended filter reads the price's drift, and misses what its roughness says.
    view: states
    runs:
      - { label: guided, method: guided }
      - { label: ekf, method: ekf }
