/** `blob sync`, between directories and to or from a URL. @module */
import { type ClockOptions, createPeer, type NameOutcome, pushBlobs, syncBlobs } from '@x/ddrp-blob';
import { openHttpPeer } from '@x/ddrp-blob/http';
import { openStore } from '@x/ddrp-blob/node';
import { describeValue, formatHex, type StowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { type Failure, failureJson, usageError } from '../../shell/exit.ts';
import { formatSize, table } from '../../shell/format.ts';
import { isUrl } from '../../shell/input.ts';
import { explain } from './hints.ts';
import { findOwner, type OwnerFlags } from './ownership.ts';
import { openSource } from './stores.ts';

interface SyncFlags extends OwnerFlags, ClockOptions {
  readonly name?: string;
  readonly rateLimit: boolean;
}

export async function sync(context: Context, from: string, to: string, flags: SyncFlags): Promise<Report> {
  if (isUrl(from) && isUrl(to)) throw usageError('at least one of the two stores must be a directory');
  const { name, timeout, rateLimit, maxFutureSeconds } = flags;
  const source = await openSource(from, flags);
  const { profile } = source;
  const owner = await findOwner(context, flags, profile);
  const damaged: NameOutcome[] = [];
  const onDamaged = (name: string, error: StowageError) => damaged.push({ name, status: 'failed', error });
  const names = name === undefined ? await source.names({ onDamaged }) : [name];

  let outcomes: NameOutcome[];
  if ('load' in source && isUrl(to)) {
    const target = await openHttpPeer(to, { profile, timeout });
    const onProgress = context.progress('pushing', 'names');
    outcomes = await pushBlobs(source, target, names, { owner, onProgress });
  } else {
    const peer = 'load' in source ? createPeer(source) : source;
    const keepKey = name === undefined ? undefined : false;
    const options = { owner, keepKey, rateLimit, maxFutureSeconds, timeout, onProgress: context.onProgress };
    outcomes = await syncBlobs(peer, await openStore(to, { profile }), names, options);
  }
  // Skipping is for whole stores. If the user asked for this very name, it is a failure.
  const checked = outcomes.map((outcome) =>
    outcome.status === 'skipped' && name !== undefined ? { ...outcome, status: 'failed' as const } : outcome,
  );
  return report(context, [...checked, ...damaged]);
}

function report(context: Context, outcomes: readonly NameOutcome[]): Report {
  const total = (key: 'bytesSent' | 'bytesReceived' | 'sectorBytes'): number =>
    outcomes.reduce((sum, outcome) => sum + ('error' in outcome ? 0 : outcome[key]), 0);
  return {
    json: {
      blobs: outcomes.map(toJson),
      bytesSent: total('bytesSent'),
      bytesReceived: total('bytesReceived'),
      sectorBytes: total('sectorBytes'),
    },
    text: () => table(['name', 'status', '>sectors', '>data', '>moved'], outcomes.map(toRow)),
    failure: warnAboutOutcomes(context, outcomes),
  };
}

/** Returns the first failure, which sets the exit status, and warns about everything else of note. */
function warnAboutOutcomes(context: Context, outcomes: readonly NameOutcome[]): Failure | undefined {
  let first: Failure | undefined;
  for (const outcome of outcomes) {
    const name = describeValue(outcome.name);
    if (!('error' in outcome)) {
      if (outcome.formerKey)
        context.warn(`the key of ${name} changed; it was ${formatHex(outcome.formerKey)}`);
      continue;
    }
    const { code, message } = failureJson(explain(outcome.error));
    if (outcome.status === 'skipped') context.warn(`skipped ${name}: ${message}`);
    else if (first === undefined) first = { code, message: `${name}: ${message}` };
    else context.warn(`${name}: ${message} [${code}]`);
  }
  return first;
}

function toJson(outcome: NameOutcome): object {
  if ('error' in outcome) return { ...outcome, error: failureJson(explain(outcome.error)) };
  const { header, ...result } = outcome;
  return { ...result, timestamp: header.timestamp, root: header.root };
}

function toRow(outcome: NameOutcome): (string | number)[] {
  if ('error' in outcome) return [outcome.name, outcome.status];
  const { name, status, changed, sectorBytes, bytesSent, bytesReceived } = outcome;
  return [name, status, changed.length, formatSize(sectorBytes), formatSize(bytesSent + bytesReceived)];
}
