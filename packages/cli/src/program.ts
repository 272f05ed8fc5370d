import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { addExample, HELP } from './shell/help.ts';

type Loader = () => Promise<{ define(command: Command, create: typeof createProgram): void }>;

const COMMANDS: readonly [name: string, summary: string, load: Loader][] = [
  [
    'compare',
    'lay a file out for all five networks, and read it back',
    () => import('./commands/compare/index.ts'),
  ],
  ['inspect', 'say what a file or an identifier is', () => import('./commands/inspect/index.ts')],
  ['list', 'list the files in a container of any format', () => import('./commands/files.ts')],
  ['get', 'write its files into a folder, verified', () => import('./commands/files.ts')],
  ['verify', 'check its files, and name those that are damaged', () => import('./commands/files.ts')],
  ['cat', 'print one of its files, or a range of it, verified', () => import('./commands/cat.ts')],
  ['serve', 'serve its files over HTTP, verified', () => import('./commands/serve.ts')],
  ['piece', 'compute Filecoin piece commitments', () => import('./commands/piece.ts')],
  ['deal', 'Filecoin deals with a data segment index (FRC-0058)', () => import('./commands/deal/index.ts')],
  ['bundle', 'Greenfield bundles (BEP-323)', () => import('./commands/bundle/index.ts')],
  ['ckbfs', 'files on Nervos CKB (CKBFS)', () => import('./commands/ckbfs/index.ts')],
  ['factom', 'Factom Data Stores', () => import('./commands/factom/index.ts')],
  ['blob', 'signed blobs for Handshake names (PIP-3)', () => import('./commands/blob/index.ts')],
  [
    'completion',
    'print a script for Tab completion in bash, zsh or fish',
    () => import('./commands/completion.ts'),
  ],
];

/** Builds the command tree. Only the command that `args` name is loaded, which keeps start-up fast. */
export async function createProgram(args: readonly string[]): Promise<Command> {
  const program = new Command('stowage')
    .description('Lays files out for storage networks, and gets them back verified.')
    .version(JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')).version)
    .option('--json', 'print one JSON document instead of text')
    .configureHelp(HELP)
    .configureOutput({ outputError: () => {} })
    .exitOverride();
  addExample(program, 'compare photo.jpg');
  const wanted = args.find((arg) => !arg.startsWith('-') && arg !== 'help');
  for (const [name, summary, load] of COMMANDS) {
    const command = program.command(name).description(summary);
    if (name === wanted) (await load()).define(command, createProgram);
  }
  return program;
}
