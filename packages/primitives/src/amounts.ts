/** Amounts as people read them. @module */

const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB', 'EiB'];

/** Writes a number of bytes with a binary unit: `1536` is `1.5 KiB`. */
export function formatSize(bytes: number): string {
  const power = UNITS.findLastIndex((_, power) => power === 0 || bytes >= 1024 ** power);
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${UNITS[power]}`;
}

/** Writes a number with commas: `1,024`. `toLocaleString` would first load locale data, which takes longer than many commands. */
export function formatNumber(value: number | bigint): string {
  return String(value).replace(/(?<=^-?\d+)(?=(?:\d{3})+(?:\.|$))/g, ',');
}

/** Writes a number with its noun: `1,024 pieces`, `1 entry`. */
export function formatCount(amount: number, noun: string, plural = `${noun.replace(/ry$/, 'rie')}s`): string {
  return `${formatNumber(amount)} ${amount === 1 ? noun : plural}`;
}

/** Writes a number of a coin's smallest units in whole coins, without rounding: `150n` with 2 places is `1.5`. */
export function formatDecimal(units: bigint, places: number): string {
  if (units < 0n) return `-${formatDecimal(-units, places)}`;
  const one = 10n ** BigInt(places);
  const fraction = String(units % one)
    .padStart(places, '0')
    .replace(/0+$/, '');
  return fraction === '' ? `${units / one}` : `${units / one}.${fraction}`;
}
