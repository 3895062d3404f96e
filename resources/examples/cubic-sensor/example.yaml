title: Switching regimes, cubic sensor
blurb: A hidden level jumps between two intervals. The grid filter gives the whole density, prior beside posterior.
order: 200
method: grid
simulate:
  duration: 100
  step: 0.1
  seed: 22
comparisons:
  - title: Against the published splitting
    note: At the paper's own spacing its scheme turns half of the mass negative, and its bands miss the truth.
    view: compare
    runs:
      - { label: conservative, method: grid, options: { spacing: 'x=0.1,y=0.05' } }
      - { label: splitting, method: grid, options: { scheme: splitting, spacing: 'x=0.1,y=0.05', range: 'x=-12:12' } }
