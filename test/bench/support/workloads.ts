export const WORKLOADS = {
  sv: {
    step: 1,
    text: `format: 1
parameters: { mu: -1, rho: 0.97, s: 0.18 }
noise: { e: "normal(0, 1)" }
states:
  x: { next: mu + rho*(x - mu) + s*e, initial: "normal(mu, s/sqrt(1 - rho^2))" }
observations:
  y: { sample: "normal(0, exp(x/2))" }
`,
  },
  pendulum: {
    step: 0.01,
    text: `format: 1
parameters: { h: 0.01 }
noise: { e: "normal(0, 1)" }
states:
  a: { next: a + h*w, initial: "normal(1, 0.3)" }
  w: { next: w + h*(-0.4*w - 9.81*sin(a)) + 0.5*sqrt(h)*e, initial: "normal(0, 0.3)" }
observations:
  y: { sample: "normal(sin(a), 0.1)" }
`,
  },
}

export const KICKED_PENDULUM = `format: 1
jumps:
  kick:
    rate: 0.5
    sizes: { L1: "lognormal(0.2, 0.9)", L2: "lognormal(0.2, 0.9)" }
    copula: gumbel(5)
states:
  angle: { d: omega*dt, initial: 0 }
  omega: { d: (-0.4*omega - 0.5*sin(angle))*dt + 0.1*dW1 + dL1, initial: 0 }
observations:
  y: { d: angle*dt + 0.1*dW2 + dL2 }
`

export const SWINGING_PENDULUM = `format: 1
states:
  angle: { d: omega*dt, initial: "normal(1, 0.3)" }
  omega: { d: (-0.4*omega - 9.81*sin(angle))*dt + 0.5*dW1, initial: "normal(0, 0.3)" }
observations:
  y: { sample: "normal(angle, 0.1)" }
`

export const FOUR_STATES = `format: 1
states:
  x: { d: vx*dt, initial: "normal(3, 0.5)" }
  y: { d: vy*dt, initial: "normal(-4, 0.5)" }
  vx: { d: 0.7*dW1, initial: "normal(0, 0.3)" }
  vy: { d: 0.7*dW2, initial: "normal(0, 0.3)" }
observations:
  range: { sample: "normal(hypot(x, y), 0.1)" }
`
