title: Double well
blurb: A fast path hops between two wells and drags a hidden state along. Health shows the Wald rounds at work.
order: 220
method: random-weight
options:
  particles: 1000
  every: 400
simulate:
  duration: 2
  step: 0.00001
  seed: 1
comparisons:
  - title: Error against filtering times
    note: Filters that skip the rows in between need many more stops to be as accurate.
    view: filtering-times
