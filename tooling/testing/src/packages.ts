/** The packages that users can install, and the examples in their doc comments. @module */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readJson } from './data.ts';
import { WORKSPACE } from './process.ts';

/** Their folders under `packages/`. */
export const PUBLISHED: readonly string[] = readdirSync(join(WORKSPACE, 'packages')).filter(
  (folder) =>
    !(readJson(join(WORKSPACE, 'packages', folder, 'package.json')) as { private?: boolean }).private,
);

export interface CodeBlock {
  /** The file and line at which the code starts. */
  readonly place: string;
  /** A `js` block is run and type-checked. A `ts` block is only type-checked. */
  readonly language: string;
  readonly code: string;
}

/** The `js` and `ts` blocks of a Markdown file, or of a source file's comments. */
export function codeBlocksOf(path: string): CodeBlock[] {
  const file = readFileSync(join(WORKSPACE, path), 'utf8');
  const text = path.endsWith('.md') ? file : file.replace(/^ *\*(?: |$)/gm, '');
  return [...text.matchAll(/^```([jt]s)\n(.*?)^```$/gms)].map(
    ({ 1: language = '', 2: code = '', index }) => ({
      language,
      place: `${path}:${text.slice(0, index).split('\n').length + 1}`,
      code,
    }),
  );
}

export function docExamplesOf(folder: string): CodeBlock[] {
  const source = join('packages', folder, 'src');
  return readdirSync(join(WORKSPACE, source), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .flatMap((name) => codeBlocksOf(join(source, name)));
}
