title: Kicked pendulum
blurb: Random kicks, and a sensor that each one jolts. Find the jumps, and see which copula ties the two sizes.
order: 110
screen: jumps
method: observer
options:
  poles: '-5'
  particles: 70
  widen: true
timeUnit: s
simulate:
  duration: 60
  step: 0.025
  seed: 1
settings:
  jumps: { detrended: true }
  observer:
    tuning: { method: observer, poles: '-5' }
comparisons:
  - title: Poles
    note: With no noise to amplify, faster poles catch up with each kick sooner.
    view: errors
    runs:
      - { label: pole -1, method: observer, options: { poles: '-1', particles: 70 } }
      - { label: pole -5, method: observer, options: { poles: '-5', particles: 70 } }
      - { label: pole -30, method: observer, options: { poles: '-30', particles: 70 } }
  - title: Particle count
    note: One particle, kicked by the median size, is the classical observer.
    view: errors
    runs:
      - { label: 1 particle, method: observer, options: { poles: '-5', particles: 1 } }
      - { label: 10 particles, method: observer, options: { poles: '-5', particles: 10 } }
      - { label: 70 particles, method: observer, options: { poles: '-5', particles: 70 } }
