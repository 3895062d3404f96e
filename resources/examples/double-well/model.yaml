format: 1
name: Double well
description: >-
  The second example of Fearnhead, Papaspiliopoulos, Roberts and Stuart. A fast recorded path y hops between two wells,
  and a slow hidden state x is tied to it by a spring.
parameters:
  epsilon:
    value: 0.01
    min: 0
  depth: 1
  spring: 1
let:
  A: depth*(y^2 - 1)^2 + spring*(y - x)^2
potential: A
states:
  x:
    d: -diff(A, x)/2*dt + dW2
    initial: normal(y, sqrt(0.5/spring))
observations:
  y:
    d: -diff(A, y)/(2*epsilon)*dt + sqrt(1/epsilon)*dW1
    initial: 1
