/** Runs the examples in Markdown files against the built packages. @module */
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { readJson } from './data.ts';
import { PUBLISHED } from './packages.ts';
import { type RunOptions, run, STOWAGE_BIN, scratchDirectory, WORKSPACE } from './process.ts';

export interface ExampleSetup {
  /** Files that the examples read. */
  readonly files?: Record<string, string | Uint8Array>;
  /** Such as the URL of a loopback server. */
  readonly env?: Record<string, string>;
  readonly rewrite?: (page: string) => string;
}

export interface Example {
  readonly language: 'js' | 'console';
  readonly code: string;
}

export function examplesOf(markdown: string): Example[] {
  const blocks = [...markdown.matchAll(/^```(js|console)\n(.*?)^```$/gms)];
  return blocks.map(([, language, code]) => ({ language, code }) as Example);
}

/**
 * A `js` block must print the comment after each `console.log(…);`. In a `console` block, `$ ` starts
 * a command and the other lines are output that must appear. In both, `…` matches anything.
 */
export async function runExample({ language, code }: Example, options: RunOptions): Promise<void> {
  if (language === 'js') {
    const result = await run(process.execPath, ['--input-type=module', '-e', code], options);
    expect([result.status, result.stderr], code).toEqual([0, '']);
    return expectPrinted(code, result.stdout);
  }
  for (const step of code.split(/^\$ /m).slice(1)) {
    const [command = '', ...output] = step.replaceAll('\\\n', '').trimEnd().split('\n');
    const result = await run('sh', ['-c', command], options);
    expect(result.status, `${command}\n${result.stderr}`).toBe(0);
    expectLines(output, result.stdout + result.stderr);
  }
}

export function expectPrinted(code: string, output: string): void {
  const promised = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)$/gm)].map((line) => line[1] as string);
  expectLines(promised, output);
}

function expectLines(promised: readonly string[], output: string): void {
  const lines = output.split('\n').map((line) => line.trimEnd());
  for (const line of promised) {
    const pattern = line
      .split('…')
      .map((part) => part.replace(/[^\w ]/g, '\\$&'))
      .join('.*');
    expect(lines).toContainEqual(expect.stringMatching(new RegExp(`^${pattern}$`)));
  }
}

/** Declares a test that runs every example of a page, in order, in one directory. */
export function testExamples(
  page: URL,
  setUp: () => ExampleSetup | Promise<ExampleSetup> = () => ({}),
): void {
  test(`the examples in ${page.pathname.split('/').slice(-2).join('/')} do what they say`, async () => {
    const { files, env, rewrite = (text: string) => text } = await setUp();
    const examples = examplesOf(rewrite(readFileSync(page, 'utf8')));
    expect(examples).not.toHaveLength(0);
    const cwd = scratchDirectory(files);
    const tools = installWorkspace(cwd);
    const options = { cwd, env: { ...env, PATH: `${tools}${delimiter}${process.env.PATH}` } };
    for (const example of examples) await runExample(example, options);
  });
}

/** Links every package and the command into `directory`, and returns the command's folder. */
export function installWorkspace(directory: string): string {
  const [scope, tools] = [join(directory, 'node_modules/@x'), join(directory, 'node_modules/.bin')];
  for (const folder of [scope, tools]) mkdirSync(folder, { recursive: true });
  for (const name of PUBLISHED) {
    const source = join(WORKSPACE, 'packages', name);
    symlinkSync(source, join(scope, name), 'junction');
    // Examples may import what the package is tested with, such as another project's SDK.
    const { devDependencies = {} } = readJson(join(source, 'package.json')) as { devDependencies?: object };
    for (const peer of Object.keys(devDependencies)) {
      const link = join(directory, 'node_modules', peer);
      if (peer.startsWith('@x/') || existsSync(link)) continue;
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(join(source, 'node_modules', peer), link, 'junction');
    }
  }
  const launcher = `#!/bin/sh\nexec "${process.execPath}" "${STOWAGE_BIN}" "$@"\n`;
  writeFileSync(join(tools, 'stowage'), launcher, { mode: 0o755 });
  return tools;
}
