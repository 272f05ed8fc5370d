import { existsSync } from 'node:fs';
import { type ByteSource, decodeText, escapeText, formatHex, readRange, StowageError } from '@x/primitives';
import type { Command } from 'commander';
import { type Context, type Report, runs } from '../../shell/command.ts';
import { paint } from '../../shell/format.ts';
import { withSource } from '../../shell/input.ts';
import { timeoutOption } from '../../shell/options.ts';
import { inspectArchive, inspectBundle, inspectDeal, unless } from './containers.ts';
import { inspectBlobHeader, inspectBlobProof, inspectDealProof } from './documents.ts';
import type { Finding } from './finding.ts';
import { inspectIdentifier } from './identifiers.ts';

/** Enough of a file's start to tell which document it is. */
const SNIFF_SIZE = 2 ** 20;
const MAX_BLOB_PROOF_SIZE = 80 * 2 ** 20;
const KINDS = 'a deal, proof, bundle, Factom archive, blob header, PieceCID or ckbfs:// URI';

export function define(command: Command): void {
  command.argument('<file|id>', `${KINDS}; a file may be a URL, or - for stdin`).addOption(timeoutOption());
  runs(command, 'inspect photos.deal', inspect);
}

async function inspect(_: Context, argument: string, flags: { timeout?: number }): Promise<Report> {
  const named = existsSync(argument) ? undefined : inspectIdentifier(argument.trim());
  const finding = named ?? (await withSource(argument, { timeout: flags.timeout }, inspectFile));
  if (finding === undefined)
    throw new StowageError('UNRECOGNISED', `this is not ${KINDS}, or it is a damaged one`);
  const facts = finding.facts.filter(([, value]) => value !== undefined);
  return {
    json: { kind: finding.kind, ...Object.fromEntries(facts) },
    text: () => describe({ ...finding, facts }),
  };
}

/** Deals and bundles go first, because each starts with whatever file it holds first. */
export async function inspectFile(source: ByteSource): Promise<Finding | undefined> {
  for (const inspectAs of [inspectDeal, inspectBundle, inspectArchive, inspectDocument]) {
    const finding = await inspectAs(source);
    if (finding !== undefined) return finding;
  }
  return undefined;
}

async function inspectDocument(source: ByteSource): Promise<Finding | undefined> {
  const start = await readRange(source, 0, Math.min(source.size, SNIFF_SIZE));
  const text = await attempt(() => decodeText(start), 'INVALID_TEXT');
  const format = /"format"\s*:\s*"stowage-blob-(header|proof)"/.exec(text ?? '')?.[1];
  if (format === 'proof' && source.size <= MAX_BLOB_PROOF_SIZE)
    return inspectBlobProof(await readRange(source, 0, source.size));
  if (source.size > SNIFF_SIZE) return undefined;
  if (format === 'header') return inspectBlobHeader(start);
  return inspectIdentifier(text ?? '') ?? attempt(() => inspectDealProof(start), 'MALFORMED_PROOF');
}

async function attempt<T>(read: () => T, otherKind: string): Promise<T | undefined> {
  return Promise.resolve().then(read).catch(unless(otherKind));
}

function describe({ title, facts, next }: Finding): string[] {
  const width = Math.max(...facts.map(([key]) => key.length)) + 2;
  const lines = facts.flatMap(([key, value, meaning]) => {
    const shown = value instanceof Uint8Array ? formatHex(value) : escapeText(String(value));
    const start = key.padEnd(width) + shown.padEnd(14);
    // A hash fills the line, so its meaning goes under it.
    return shown.length <= 12
      ? [start + paint('dim', meaning)]
      : [start.trimEnd(), ' '.repeat(width + 14) + paint('dim', meaning)];
  });
  return [`This is ${title}.`, '', ...lines, '', `Nothing was verified. Next: stowage ${next}`];
}
