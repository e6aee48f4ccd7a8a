/**
 * The bits that an optimal prefix code spends on symbols with these counts, without its table and with no limit
 * on code length. A lone symbol gets the empty code word, and so costs nothing.
 */
export function huffmanBits(counts: readonly number[]): number {
  const weights = counts.filter((count) => count > 0);
  let bits = 0;
  while (weights.length > 1) {
    const [lightest, next] = weights.sort((a, b) => a - b).splice(0, 2);
    // Joining two trees puts one more bit before every occurrence in them.
    bits += lightest + next;
    weights.push(lightest + next);
  }
  return bits;
}
