const LONGEST_COMPARED = 64

/** Levenshtein's distance, with a swap of two neighbours counted as one slip. */
function slips(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)]
  for (let i = 1; i <= a.length; i++) {
    const [row, above] = [[i], rows[i - 1]]
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      const replaced = swapped ? rows[i - 2][j - 2] + 1 : above[j - 1] + Number(a[i - 1] !== b[j - 1])
      row.push(Math.min(above[j] + 1, row[j - 1] + 1, replaced))
    }
    rows.push(row)
  }
  return rows[a.length][b.length]
}

const folded = (word: string): string => word.normalize('NFKC').toLowerCase().slice(0, LONGEST_COMPARED)

/** The candidate that the word is most likely a misspelling of, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = folded(word)
  let best: string | undefined
  let fewest = Math.min(typed.length, Math.floor(typed.length / 3) + 2)
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - typed.length) >= fewest) continue
    const count = slips(typed, folded(candidate))
    if (count < fewest) [best, fewest] = [candidate, count]
  }
  return best
}

/** ` Did you mean "…"?`, or the other advice when nothing is close. */
export function didYouMean(word: string, candidates: Iterable<string>, otherwise = ''): string {
  const match = nearest(word, candidates)
  return match === undefined ? otherwise && ` ${otherwise}` : ` Did you mean "${match}"?`
}
