title: Van der Pol oscillator, with noise
blurb: Slow poles can diverge and fast ones amplify noise. Compare the best with the guided filter.
order: 150
screen: observer
method: feedback
options:
  poles: '-3'
  particles: 70
  widen: true
timeUnit: s
simulate:
  duration: 20
  step: 0.01
  seed: 1
settings:
  observer:
    tuning: { method: feedback, poles: '-3' }
comparisons:
  - title: Poles
    note: Slow poles lag the kicks, and fast ones let in the sensor's noise.
    view: errors
    runs:
      - { label: pole -2, method: feedback, options: { poles: '-2', particles: 70 } }
      - { label: pole -3, method: feedback, options: { poles: '-3', particles: 70 } }
      - { label: pole -10, method: feedback, options: { poles: '-10', particles: 70 } }
  - title: Particle count
    note: With feedback, more particles change little.
    view: errors
    runs:
      - { label: 10 particles, method: feedback, options: { poles: '-3', particles: 10 } }
      - { label: 70 particles, method: feedback, options: { poles: '-3', particles: 70 } }
      - { label: 1000 particles, method: feedback, options: { poles: '-3', particles: 1000 } }
  - title: Feedback
    note: Without feedback it takes more particles, but the band is then a posterior.
    view: errors
    runs:
      - { label: feedback, method: feedback, options: { poles: '-3', particles: 70 } }
      - { label: 70 without, method: feedback, options: { feedback: false, particles: 70 } }
      - { label: 1000 without, method: feedback, options: { feedback: false, particles: 1000 } }
  - title: Branching
    note: Branching matters only as far as the particles differ, which fast poles prevent.
    view: errors
    runs:
      - { label: when needed, method: feedback, options: { poles: '-3', particles: 70 } }
      - { label: every row, method: feedback, options: { poles: '-3', particles: 70, essThreshold: 1 } }
      - { label: never, method: feedback, options: { poles: '-3', particles: 70, resample: never } }
