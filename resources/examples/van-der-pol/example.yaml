title: Van der Pol oscillator
blurb: A limit cycle under a hail of kicks. The gain follows the state around it.
order: 140
screen: observer
method: observer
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
    tuning: { method: observer, poles: '-3' }
comparisons:
  - title: Poles
    note: With no noise to amplify, faster poles catch up with each kick sooner.
    view: errors
    runs:
      - { label: pole -1, method: observer, options: { poles: '-1', particles: 70 } }
      - { label: pole -3, method: observer, options: { poles: '-3', particles: 70 } }
      - { label: pole -10, method: observer, options: { poles: '-10', particles: 70 } }
  - title: Particle count
    note: One particle, kicked by the median size, is the classical observer.
    view: errors
    runs:
      - { label: 1 particle, method: observer, options: { poles: '-3', particles: 1 } }
      - { label: 10 particles, method: observer, options: { poles: '-3', particles: 10 } }
      - { label: 70 particles, method: observer, options: { poles: '-3', particles: 70 } }
