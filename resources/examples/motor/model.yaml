format: 1
name: DC motor
description: A motor driven by a known voltage and an unknown load, with an encoder on its shaft.
parameters:
  tau: # mechanical time constant
    value: 0.5
    min: 0
    unit: s
  gain:
    value: 2
    unit: rad/s/V
  load: # strength of the load's disturbance
    value: 0.8
    min: 0
  encoderSd:
    value: 0.05
    min: 0
    unit: rad
inputs: [voltage]
states:
  angle:
    d: speed*dt
    initial: normal(0, 0.2)
    unit: rad
  speed:
    d: (gain*voltage - speed)/tau*dt + load*dW1
    initial: normal(0, 1)
    unit: rad/s
observations:
  encoder:
    sample: normal(angle, encoderSd)
    unit: rad
