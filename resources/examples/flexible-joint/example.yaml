title: Flexible-joint robot
blurb: Four hidden states from one accumulating sensor. With no noise, every faster pole does better.
order: 120
screen: observer
method: observer
options:
  poles: '-1.5'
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
    tuning: { method: observer, poles: '-1.5' }
comparisons:
  - title: Poles
    note: With no noise to amplify, faster poles catch up with each kick sooner.
    view: errors
    runs:
      - { label: pole -0.7, method: observer, options: { poles: '-0.7', particles: 70 } }
      - { label: pole -1.5, method: observer, options: { poles: '-1.5', particles: 70 } }
      - { label: pole -3, method: observer, options: { poles: '-3', particles: 70 } }
  - title: Particle count
    note: One particle, kicked by the median size, is the classical observer.
    view: errors
    runs:
      - { label: 1 particle, method: observer, options: { poles: '-1.5', particles: 1 } }
      - { label: 10 particles, method: observer, options: { poles: '-1.5', particles: 10 } }
      - { label: 70 particles, method: observer, options: { poles: '-1.5', particles: 70 } }
