import { describeValue, Field, StowageError } from '@x/primitives';
import { MALFORMED } from './envelope.ts';

/** A string, with its colon if it is a key, or a number. */
const TOKEN = /"(?:[^"\\]|\\.)*"?(\s*:)?|-?\d[\d.e+-]*/gis;

/** `JSON.parse` alone would round a deal id past 2^53, and let a repeated key hide an earlier one. */
export function parseExactJson(text: string): Field {
  let keys = 0;
  const marked = text.replace(TOKEN, (token, colon) => {
    const isLarge = /^\d{16,80}$/.test(token) && !Number.isSafeInteger(Number(token));
    if (colon !== undefined || isLarge) keys++;
    return isLarge ? `{"$bigint":"${token}"}` : token;
  });
  try {
    const value = JSON.parse(marked, (_, value) => {
      if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
      keys -= Object.keys(value).length;
      return typeof value.$bigint === 'string' ? BigInt(value.$bigint) : value;
    });
    if (keys !== 0) throw new Error('an object repeats a key');
    return new Field(value, MALFORMED, 'the proof');
  } catch (cause) {
    const reason = describeValue((cause as Error).message);
    throw new StowageError(MALFORMED, `the proof is not valid JSON: ${reason}`, { cause });
  }
}
