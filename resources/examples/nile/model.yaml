format: 1
name: Nile level
description: >
  A level that wanders from year to year, read with noise. The data are the Nile's annual flow at Aswan,
  1871 to 1970, which are in the public domain.
parameters:
  q: # variance of the level's yearly change
    value: 1469.1
    min: 0
  r: # variance of a year's flow about the level
    value: 15099
    min: 0
noise:
  change: normal(0, sqrt(q))
states:
  level:
    next: level + change
    initial: normal(1000, 500)
    unit: 10⁸ m³
observations:
  volume:
    sample: normal(level, sqrt(r))
    unit: 10⁸ m³
