const TURN = 2 * Math.PI

/** The same angle in (−π, π]. */
export function wrapAngle(angle: number): number {
  return angle - TURN * Math.ceil((angle - Math.PI) / TURN)
}
