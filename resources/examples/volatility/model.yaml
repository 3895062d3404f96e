format: 1
name: Hidden volatility
description: A log price whose volatility reverts to a mean. The hidden state shows only in how rough the price is.
parameters:
  growth: 0.05
  reversion:
    value: 2
    min: 0
  usual: # the volatility's long-run mean
    value: 0.3
    min: 0
  wander:
    value: 0.15
    min: 0
states:
  vol:
    d: reversion*(usual - vol)*dt + wander*dW1
    initial: normal(usual, 0.05)
observations:
  logPrice:
    d: (growth - vol^2/2)*dt + vol*dW2
outputs:
  variance: vol^2
