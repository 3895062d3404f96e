title: Flexible-joint robot, with noise
blurb: Five poles and heavy noise. Here feedback lets 70 particles do the work of a thousand.
order: 130
screen: observer
method: feedback
options:
  poles: '-0.7'
  particles: 70
  widen: true
timeUnit: s
simulate:
  duration: 20
  step: 0.01
  seed: 1
settings:
  jumps: { detrended: true }
  observer:
    tuning: { method: feedback, poles: '-0.7' }
comparisons:
  - title: Poles
    note: Slow poles lag the kicks, and fast ones let in the sensor's noise.
    view: errors
    runs:
      - { label: pole -0.3, method: feedback, options: { poles: '-0.3', particles: 70 } }
      - { label: pole -0.7, method: feedback, options: { poles: '-0.7', particles: 70 } }
      - { label: pole -3, method: feedback, options: { poles: '-3', particles: 70 } }
  - title: Particle count
    note: With feedback, more particles change little.
    view: errors
    runs:
      - { label: 10 particles, method: feedback, options: { poles: '-0.7', particles: 10 } }
      - { label: 70 particles, method: feedback, options: { poles: '-0.7', particles: 70 } }
      - { label: 1000 particles, method: feedback, options: { poles: '-0.7', particles: 1000 } }
  - title: Feedback
    note: Without feedback it takes more particles, but the band is then a posterior.
    view: errors
    runs:
      - { label: feedback, method: feedback, options: { poles: '-0.7', particles: 70 } }
      - { label: 70 without, method: feedback, options: { feedback: false, particles: 70 } }
      - { label: 1000 without, method: feedback, options: { feedback: false, particles: 1000 } }
  - title: Branching
    note: Branching matters only as far as the particles differ, which fast poles prevent.
    view: errors
    runs:
      - { label: when needed, method: feedback, options: { poles: '-0.7', particles: 70 } }
      - { label: every row, method: feedback, options: { poles: '-0.7', particles: 70, essThreshold: 1 } }
      - { label: never, method: feedback, options: { poles: '-0.7', particles: 70, resample: never } }
