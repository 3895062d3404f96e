/** A stretch of a user's text, by offsets; `to` is just past its end. */
export interface Span {
  from: number
  to: number
}

/** A mistake in a user's text. Whoever knows which text it was turns the span into a line and a column. */
export class Mistake extends Error {
  override name = 'Mistake'
  readonly span: Span

  constructor(message: string, { from, to }: Span) {
    super(message)
    this.span = { from, to }
  }
}

export const between = (first: Span, last: Span): Span => ({ from: first.from, to: last.to })
