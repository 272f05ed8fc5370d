import { existsSync } from 'node:fs';
import { type Finding, type FindingKind, findDamage, inspectFile, inspectIdentifier } from '@x/inspect';
import { type ByteSource, escapeText, formatHex, StowageError } from '@x/primitives';
import type { Command } from 'commander';
import { type Context, type Report, runs } from '../../shell/command.ts';
import { paint, terminalWidth, wrap } from '../../shell/format.ts';
import { withSource } from '../../shell/input.ts';
import { timeoutOption } from '../../shell/options.ts';

const KINDS = 'a deal, proof, CAR, bundle, Factom archive, blob header, PieceCID or ckbfs:// URI';
const VALUE_WIDTH = 14;

const NEXT_COMMANDS: Readonly<Record<FindingKind, string>> = {
  deal: 'deal list FILE',
  'deal-proof': 'deal verify FILE --piece DATA --deal CID',
  car: 'list FILE',
  bundle: 'bundle verify FILE',
  'factom-archive': 'factom verify FILE',
  'blob-header': 'blob verify DATA --header FILE --public-key KEY',
  'blob-proof': 'blob verify FILE --public-key KEY',
  'piece-cid': 'deal extract DEAL CID -o FILE',
  'ckbfs-uri': 'ckbfs get URI -o FILE --rpc URL',
};

export function define(command: Command): void {
  command.argument('<file|id>', `${KINDS}; a file may be a URL, or - for stdin`).addOption(timeoutOption());
  runs(command, 'inspect photos.deal', inspect);
}

async function inspect(_: Context, argument: string, flags: { timeout?: number }): Promise<Report> {
  const named = existsSync(argument) ? undefined : inspectIdentifier(argument);
  const finding = named ?? (await withSource(argument, { timeout: flags.timeout }, recognise));
  const values = Object.fromEntries(finding.facts.map(({ key, value }) => [key, value]));
  const layout = values.layout === 'header-first' ? ' --layout header-first' : '';
  return {
    json: { kind: finding.kind, ...values },
    text: () => [
      `This is ${finding.title}.`,
      '',
      ...factLines(finding),
      '',
      `Nothing was verified. Next: stowage ${NEXT_COMMANDS[finding.kind]}${layout}`,
    ],
  };
}

async function recognise(source: ByteSource): Promise<Finding> {
  const finding = await inspectFile(source);
  if (finding !== undefined) return finding;
  const damage = await findDamage(source);
  throw new StowageError('UNRECOGNISED', damage?.message ?? `this is not ${KINDS}, or it is a damaged one`);
}

function factLines({ facts }: Finding): string[] {
  const keyWidth = Math.max(...facts.map(({ key }) => key.length)) + 2;
  const indent = keyWidth + VALUE_WIDTH;
  return facts.flatMap(({ key, value, meaning }) => {
    const shown = value instanceof Uint8Array ? formatHex(value) : escapeText(String(value));
    const [first, ...rest] = wrap(meaning, terminalWidth() - indent).map((line) => paint('dim', line));
    const under = (lines: (string | undefined)[]): string[] => lines.map((line) => ' '.repeat(indent) + line);
    if (shown.length <= VALUE_WIDTH - 2)
      return [key.padEnd(keyWidth) + shown.padEnd(VALUE_WIDTH) + first, ...under(rest)];
    // A hash fills the line, so its meaning goes under it.
    const fits = keyWidth + shown.length <= terminalWidth();
    return [...(fits ? [key.padEnd(keyWidth) + shown] : [key, `  ${shown}`]), ...under([first, ...rest])];
  });
}
