format: 1
name: Lorenz-63
description: Chaotic convection with no process noise. All three states are read, with variance 2.
parameters:
  sigma: 10
  rho: 28
  beta: 2.6666666666666665
  variance:
    value: 2
    min: 0
states:
  x:
    d: sigma*(y - x)*dt
    initial: normal(1.509, sqrt(2))
  y:
    d: (x*(rho - z) - y)*dt
    initial: normal(-1.531, sqrt(2))
  z:
    d: (x*y - beta*z)*dt
    initial: normal(25.46, sqrt(2))
observations:
  readX:
    sample: normal(x, sqrt(variance))
  readY:
    sample: normal(y, sqrt(variance))
  readZ:
    sample: normal(z, sqrt(variance))
