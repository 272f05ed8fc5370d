/** Finds the command, and loads that one alone: start-up stays near Node's own. @module */
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { addExample } from './shell/command.ts';
import { exitOnSignals, reportFailure } from './shell/exit.ts';

type Loader = () => Promise<{ define(command: Command): void }>;

const COMMANDS: readonly [name: string, summary: string, load: Loader][] = [
  [
    'compare',
    'lay a file out for all five networks, and read it back',
    () => import('./commands/compare/index.ts'),
  ],
  ['inspect', 'say what a file or an identifier is', () => import('./commands/inspect/index.ts')],
  ['piece', 'compute Filecoin piece commitments', () => import('./commands/piece.ts')],
  ['deal', 'Filecoin deals with a data segment index (FRC-0058)', () => import('./commands/deal/index.ts')],
  ['bundle', 'Greenfield bundles (BEP-323)', () => import('./commands/bundle/index.ts')],
  ['ckbfs', 'files on Nervos CKB (CKBFS)', () => import('./commands/ckbfs/index.ts')],
  ['factom', 'Factom Data Stores', () => import('./commands/factom/index.ts')],
  ['blob', 'signed blobs for Handshake names (PIP-3)', () => import('./commands/blob/index.ts')],
];

export async function main(args: readonly string[]): Promise<void> {
  exitOnSignals();
  try {
    const program = new Command('stowage')
      .description('Lays files out for storage networks, and gets them back verified.')
      .version(JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')).version)
      .option('--json', 'print one JSON document instead of text')
      .configureHelp({ showGlobalOptions: true })
      .configureOutput({ outputError: () => {} })
      .exitOverride();
    addExample(program, 'compare photo.jpg');
    const wanted = args.find((arg) => !arg.startsWith('-') && arg !== 'help');
    for (const [name, summary, load] of COMMANDS) {
      const command = program.command(name).description(summary);
      if (name === wanted) (await load()).define(command);
    }
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    reportFailure(error, args.includes('--json'));
  }
}
