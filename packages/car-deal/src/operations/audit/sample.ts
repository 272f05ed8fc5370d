/** Draws a random sample, and says what it can miss. @module */

/** Damage that a sample finds less often than this is said to be missed. */
const CONFIDENCE = 0.95;

/** A share of the items, rounded up, in their order. Every such choice is equally likely. */
export function drawSample<T>(items: readonly T[], share: number, random: () => number): T[] {
  // Without the allowance, 7% of 100 would be 8, because 0.07 × 100 is a little over 7.
  let wanted = Math.ceil(items.length * share * (1 - Number.EPSILON));
  return items.filter((_, i) => {
    const isDrawn = random() * (items.length - i) < wanted;
    if (isDrawn) wanted--;
    return isDrawn;
  });
}

/** The most damaged blocks that a sample of `checked` out of `total` finds in fewer than 19 of 20 audits. */
export function mostMissed(total: number, checked: number): number {
  let chanceOfMissing = 1;
  for (let damaged = 0; damaged < total; damaged++) {
    chanceOfMissing *= (total - checked - damaged) / (total - damaged);
    if (chanceOfMissing <= 1 - CONFIDENCE) return damaged;
  }
  return total;
}
