format: 1
name: Two-scale Ornstein-Uhlenbeck process
description: >-
  The first example of Fearnhead, Papaspiliopoulos, Roberts and Stuart. A slow hidden state x is coupled to a fast
  recorded path y. The model is linear, so the Kalman filter on every row gives the exact answer to compare with.
parameters:
  epsilon:
    value: 0.01
    min: 0
let:
  A: (y^2 + x^2)/2 - 0.9*x*y
potential: A
states:
  x:
    d: -diff(A, x)/2*dt + dW2
    initial: normal(0.9*y, 1)
observations:
  y:
    d: -diff(A, y)/(2*epsilon)*dt + sqrt(1/epsilon)*dW1
