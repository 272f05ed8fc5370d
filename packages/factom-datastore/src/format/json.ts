/** Handles JSON as text, because parsing it and printing it again would reorder keys and round numbers. @module */
import { describeValue, encodeUtf8, escapeText, StowageError } from '@x/primitives';

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
const STRING_OR_SPACE = new RegExp(`(${STRING})|\\s+`, 'g');
const STRING_OR_PUNCTUATION = new RegExp(`${STRING}|[{}[\\],:]`, 'g');
/** A hundred times what fits an entry, which leaves room for indentation. */
const MAX_METADATA_LENGTH = 2 ** 20;
const JSON_KINDS = ['Object', 'Array', 'String', 'Boolean', 'Null', 'Undefined'];

/** The options that put metadata into a store's first entry. */
export interface MetadataOptions {
  /** Any JSON value. Anyone who publishes first can choose it, so readers must not take it as authentic. */
  readonly metadata?: unknown;
  /** The same as JSON text, which keeps the order of keys and the spelling of numbers. */
  readonly metadataJson?: string | undefined;
}

/** Returns why `text` is not JSON, or undefined if it is. */
export function findSyntaxError(text: string): string | undefined {
  try {
    JSON.parse(text);
    return undefined;
  } catch (error) {
    return escapeText((error as Error).message);
  }
}

/** Each key of a well-formed object with the text of its value, in order and with duplicates. */
export function splitMembers(object: string): [key: string, value: string][] {
  const members: [string, string][] = [];
  let depth = 0;
  let key: string | undefined;
  let valueStart = 0;
  for (const { 0: token, index } of object.matchAll(STRING_OR_PUNCTUATION)) {
    if (depth === 1) {
      if (token === ':') valueStart = index + 1;
      else if (token.startsWith('"')) key ??= JSON.parse(token);
      else if ((token === ',' || token === '}') && key !== undefined) {
        members.push([key, object.slice(valueStart, index).trim()]);
        key = undefined;
      }
    }
    if (token === '{' || token === '[') depth++;
    if (token === '}' || token === ']') depth--;
  }
  return members;
}

/**
 * The metadata as Go's encoder writes it: without white space, and with five characters escaped.
 * @throws {StowageError} `INVALID_METADATA`.
 */
export function formatMetadata({ metadata, metadataJson }: MetadataOptions): string | undefined {
  if (metadata !== undefined && metadataJson !== undefined) {
    throw new StowageError('INVALID_ARGUMENT', 'give metadata or metadataJson, not both');
  }
  if (metadata === undefined && metadataJson === undefined) return undefined;
  const text = metadata === undefined ? metadataJson : stringify(metadata);
  if (typeof text !== 'string') {
    throw new StowageError('INVALID_ARGUMENT', `metadataJson must be a string, got ${describeValue(text)}`);
  }
  if (text.length > MAX_METADATA_LENGTH) {
    throw new StowageError('ENTRY_TOO_LARGE', `metadata of ${text.length} characters cannot fit an entry`);
  }
  const fault = findSyntaxError(text);
  if (fault !== undefined) throw new StowageError('INVALID_METADATA', `the metadata must be JSON: ${fault}`);
  encodeUtf8(text, 'the metadata');
  return text
    .replace(STRING_OR_SPACE, '$1')
    .replace(
      /[<>&\u2028\u2029]/g,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
}

/** Refuses values that `JSON.stringify` would silently change, such as NaN or a Map, because the result is permanent. */
function stringify(metadata: unknown): string {
  try {
    return JSON.stringify(metadata, (key, value) => {
      const kind = Object.prototype.toString.call(value).slice(8, -1);
      const isExact = kind === 'Number' ? Number.isFinite(value) : JSON_KINDS.includes(kind);
      if (isExact) return value;
      throw new TypeError(`${kind === 'Number' ? value : `a ${kind}`} under the key ${describeValue(key)}`);
    });
  } catch (cause) {
    const reason = String((cause as Error).message).split('\n')[0];
    throw new StowageError('INVALID_METADATA', `JSON cannot hold the metadata: ${reason}`, { cause });
  }
}
