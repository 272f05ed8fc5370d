/** The bundles that the service opens by itself. It numbers them `bundle-1`, `bundle-2` and so on, and cannot list them. @module */

export function automaticName(number: number): string {
  return `bundle-${number}`;
}

/** Returns `undefined` for a bundle that a user named. */
export function automaticNumber(name: string): number | undefined {
  return /^bundle-\d{1,15}$/.test(name) ? Number(name.slice('bundle-'.length)) : undefined;
}

/** Finds the highest number in use, or 0, by doubling and then bisecting. Such bundles cannot be deleted, so there are no gaps. */
export async function findLatestNumber(query: (name: string) => Promise<unknown>): Promise<number> {
  const exists = async (number: number): Promise<boolean> =>
    (await query(automaticName(number))) !== undefined;
  let present = 0;
  let absent = 1;
  while (absent < 2 ** 40 && (await exists(absent))) [present, absent] = [absent, 2 * absent];
  while (absent - present > 1) {
    const middle = Math.floor((present + absent) / 2);
    if (await exists(middle)) present = middle;
    else absent = middle;
  }
  return present;
}
