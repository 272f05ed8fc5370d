/** Exclude patterns, with the rules of .gitignore. @module */
import { createReadStream } from 'node:fs';
import { normalize, sep } from 'node:path';
import { collectBytes } from '../../content.ts';
import { describeValue, escapeText, StowageError } from '../../error.ts';
import { decodeSavedText } from '../../text.ts';
import { locate } from '../inputs.ts';
import { withFileErrors } from '../io-error.ts';
import { ExcludeMatcher } from './exclude-matcher.ts';

/** What a listing leaves out. */
export interface ExcludeOptions {
  /**
   * What to leave out: .gitignore patterns, which apply inside each listed folder, or paths from the
   * current directory. `\u000d` in a pattern stands for that character, as it does in our messages.
   */
  readonly exclude?: readonly string[] | undefined;
  /** Files of patterns, such as a .gitignore. Where they disagree with `exclude`, `exclude` wins. */
  readonly excludeFrom?: readonly string[] | undefined;
}

export interface ExcludeRule {
  readonly text: string;
  /** The file that the rule was read from. */
  readonly file?: string;
  /** Where the rule points when it is taken as a path, if something is there. */
  readonly location?: string | undefined;
  hasMatched: boolean;
}

const MAX_FILE_SIZE = 16 * 2 ** 20;

/** Returns the rules in the order in which they apply: a later one overrides an earlier one. */
export async function readExcludeRules({
  exclude = [],
  excludeFrom = [],
}: ExcludeOptions): Promise<ExcludeRule[]> {
  const rules: ExcludeRule[] = [];
  for (const file of toList('excludeFrom', excludeFrom)) {
    const saved = await withFileErrors('read', file, () =>
      collectBytes(createReadStream(file), { maxSize: MAX_FILE_SIZE }),
    );
    for (const text of patternLines(decodeSavedText(saved, escapeText(file))))
      rules.push({ text, file, hasMatched: false });
  }
  for (const text of toList('exclude', exclude))
    rules.push({ text, location: locate(text), hasMatched: false });
  return rules;
}

/** A lone string is taken as a list of one, not as a list of characters. */
export function toList(name: string, value: string | readonly string[]): readonly string[] {
  const list = typeof value === 'string' ? [value] : value;
  if (Array.isArray(list) && list.every((item) => typeof item === 'string')) return list;
  throw new StowageError(
    'INVALID_ARGUMENT',
    `${name} must be a list of strings, got ${describeValue(value)}`,
  );
}

function patternLines(text: string): string[] {
  return (
    text
      // The usual .gitignore for macOS has a carriage return inside the pattern for the file `Icon\r`.
      .replace(/^Icon(?:\r\r|\[\r\]\r?)$/gm, 'Icon\\u000d')
      .split(/[\r\n]+/)
      .map((line) => (line.endsWith('\\ ') ? line.trimStart() : line.trim()))
      .filter((line) => line !== '' && line !== '\x1a' && !line.startsWith('#'))
  );
}

/** The part of `path` below `folder`, with `/` between its parts; `undefined` unless it lies below. */
export function pathBelow(folder: string, path: string): string | undefined {
  const prefix = folder.endsWith(sep) ? folder : folder + sep;
  return path.startsWith(prefix) ? path.slice(prefix.length).replaceAll(sep, '/') : undefined;
}

/** A pattern that matches this path in a listed folder and nothing else. It is safe inside a shell's single quotes. */
export function patternFor(relativePath: string): string {
  return `/${relativePath.replace(/[\\*?[\]]| $/g, '\\$&')}`.replace(/['\p{C}\p{Zl}\p{Zp}]/gu, (character) =>
    character.length > 1 ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** @param folder the listed folder, as it was given and as it really is. Without it, only patterns count. */
export function createMatcher(
  rules: readonly ExcludeRule[],
  folder?: { readonly path: string; readonly realPath: string },
): ExcludeMatcher {
  const patterns = rules.flatMap((rule) => {
    const asPaths = folder && rule.file === undefined ? readingsAsPath(rule, folder) : [];
    return [rule.text, ...asPaths].map((pattern) => ({ pattern: decodeEscapes(pattern), rule }));
  });
  return new ExcludeMatcher(patterns);
}

/** Reads a rule as a path from the current directory: if `site` is listed, `site/*.log` becomes the pattern `/*.log`. */
function readingsAsPath(
  { text, location }: ExcludeRule,
  folder: { path: string; realPath: string },
): string[] {
  const below = location === undefined ? undefined : pathBelow(folder.realPath, location);
  if (below !== undefined) return [patternFor(below)];
  const [, negation, rest = ''] = /^(!?)(?:\.\/)?(.*)$/s.exec(text) ?? [];
  const prefix = normalize(`${folder.path}/`).replaceAll(sep, '/');
  if (prefix === './') return text.startsWith(`${negation}./`) ? [`${negation}/${rest}`] : [];
  return rest.startsWith(prefix) ? [`${negation}/${rest.slice(prefix.length)}`] : [];
}

/** Decodes `\u` escapes. Each character goes in brackets, where it has no special meaning and is not trimmed. */
function decodeEscapes(pattern: string): string {
  return pattern.replace(/\\\\|\\u([0-9a-f]{4})|\r/gi, (match, code) => {
    if (match === '\\\\') return match;
    return `[${code === undefined ? match : String.fromCharCode(Number.parseInt(code, 16))}]`;
  });
}
