import { Mistake } from '../../expression/span.ts'

/** More would only repeat the first few, and each costs a search for the nearest name. */
const MOST_MISTAKES = 50

/** Thrown by a step that cannot go on because of a mistake that is already on the list. */
export class AlreadyReported extends Error {}

/** Runs one step of reading. A mistake in it goes on the list, so that the other steps still get their turn. */
export function attempt<T>(mistakes: Mistake[], step: () => T): T | undefined {
  if (mistakes.length >= MOST_MISTAKES) return undefined
  try {
    return step()
  } catch (error) {
    if (error instanceof Mistake) mistakes.push(error)
    else if (!(error instanceof AlreadyReported)) throw error
    return undefined
  }
}

/** The results of the steps that went well. */
export function attemptEach<Item, T>(
  mistakes: Mistake[],
  items: readonly Item[],
  step: (item: Item, index: number) => T,
): T[] {
  return items.flatMap((item, index) => attempt(mistakes, () => [step(item, index)]) ?? [])
}
