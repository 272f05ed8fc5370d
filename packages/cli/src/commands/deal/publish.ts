/** `deal publish` and `deal remove`. @module */
import {
  createKeySigner,
  formatAmount,
  type Publication,
  type PublishQuote,
  planRemove,
  type Removal,
  type RemoveQuote,
} from '@x/pdp';
import { planDealsPublish, planFolderPublish } from '@x/pdp/folder';
import type { Plan } from '@x/primitives';
import { withFileSources } from '@x/primitives/node';
import type { Context, Report } from '../../shell/command.ts';
import type { ConfirmFlags } from '../../shell/confirm.ts';
import { usageError } from '../../shell/exit.ts';
import { count, fields, formatSize } from '../../shell/format.ts';
import { freezeYoungGeneration } from '../../shell/heap.ts';
import { isStream } from '../../shell/input.ts';
import type { ExcludeFlags } from '../../shell/input-files.ts';
import { withKeyGuard } from '../../shell/key-guard.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';
import { publishPlan } from '../../shell/publish.ts';
import { type HashFlags, hashOptions } from '../piece-hashing.ts';
import { readBase } from './base.ts';
import { listCarInput } from './car-input.ts';
import { chainOptions, isPublished, type NodeFlags } from './node-flags.ts';
import { formatDay, nameOf, usdfc } from './status.ts';
import type { TreeFlags } from './tree-flags.ts';

interface RemoveFlags extends NodeFlags, KeyFlags, ConfirmFlags {
  readonly provider?: readonly number[];
}

interface PublishFlags extends RemoveFlags, ExcludeFlags, HashFlags, TreeFlags {
  readonly copies?: number;
  readonly days?: number;
  readonly split?: number;
}

/** One worker hashes faster than a provider takes data, and each further one costs memory. */
const DEFAULT_THREADS = 1;

export async function publish(context: Context, paths: string[], flags: PublishFlags): Promise<Report> {
  const { copies, provider: providers, days, split, profile, threads = DEFAULT_THREADS } = flags;
  for (const path of paths) {
    if (await isStream(path))
      throw usageError(
        `${path} is a stream, which has no name and can be read only once; pack it first, with "deal build --car --name"`,
      );
  }
  freezeYoungGeneration();
  const signer = await withKeyGuard(context, flags, createKeySigner(await readKey(flags)));
  // An identifier is left to @x/pdp, which builds only on the copies that are still paid for.
  const published = flags.base?.length === 1 && isPublished(flags.base[0], {}) ? flags.base[0] : undefined;
  const { base, paths: outputs } = published
    ? { base: published, paths: [] }
    : await readBase(context, flags);
  const { items, files } = await listCarInput(context, paths, { ...flags, outputs });
  const hashing = {
    ...hashOptions(context, { backend: flags.backend, threads }),
    onProgress: context.progress('hashing'),
  };
  const options = {
    ...chainOptions(flags),
    ...hashing,
    signer,
    base,
    copies,
    providers,
    days,
    onStatus: context.note,
  };

  function run(plan: Plan<Publication, PublishQuote>, holds: string): Promise<Report> {
    let confirmed = plan.quote;
    return publishPlan(context, flags, {
      plan,
      describe(quote) {
        confirmed = quote;
        return quote.fees + quote.deposit === 0n ? undefined : describeQuote(quote, holds);
      },
      report: (publication) => reportPublication(publication, confirmed),
    });
  }

  // macOS leaves hidden files such as .DS_Store beside the deals.
  const visible = files.filter(({ name }) => !/(^|\/)\.[^/]*$/.test(name));
  if (visible.length === 0 || !visible.every(({ name }) => name.endsWith('.deal'))) {
    const isNode = !process.versions.bun && !process.versions.deno;
    const plan = await planFolderPublish(items, { ...options, split, profile, reuseBuffers: isNode });
    const size = files.reduce((sum, file) => sum + file.size, 0);
    return run(plan, `${count(files.length, 'file')}, ${formatSize(size)}`);
  }
  const folderFlag = (['split', 'preserve', 'profile'] as const).find((flag) => flags[flag] !== undefined);
  if (folderFlag !== undefined)
    throw usageError(`--${folderFlag} is for a folder, and these are finished deals`);
  return withFileSources(
    visible.map(({ path }) => path),
    async (deals) => run(await planDealsPublish(deals, options), 'finished deals'),
  );
}

function describeQuote(quote: PublishQuote, holds: string): string[] {
  const copies = quote.copies.map(({ provider, missingDeals }) => {
    const lacks = missingDeals === 0 ? 'has it' : `gets ${count(missingDeals, 'deal')}`;
    return `provider ${nameOf(provider)} ${lacks}`;
  });
  return fields({
    network: quote.network,
    payer: quote.payer,
    content: `${holds}; ${count(quote.dealCount, 'deal')}, ${formatSize(quote.size)} in all`,
    identifier: quote.identifier,
    base: quote.base && `${quote.base}, which is not paid for again`,
    copies: copies.join(', '),
    fees: `${usdfc(quote.fees)}, paid once`,
    rent: `${usdfc(quote.rentPerMonth)} more for every 30 days`,
    locked: `${usdfc(quote.locked)} more, until the copies are removed`,
    deposit:
      quote.deposit === 0n
        ? 'none: your account has enough'
        : `${usdfc(quote.deposit)} from your wallet, which pays for all of this`,
    gas: quote.gas === 0n ? undefined : `about ${formatAmount(quote.gas)} FIL`,
    'money ends': formatDay(quote.paidUntil),
  });
}

function reportPublication(publication: Publication, quote: PublishQuote): Report {
  const { identifier, root, copies, paidUntil } = publication;
  const { fees, rentPerMonth, locked, deposit } = quote;
  const holders = copies.map(
    ({ provider, dataSet }) => `provider ${nameOf(provider)} in data set ${dataSet}`,
  );
  return {
    json: { ...publication, fees, rentPerMonth, locked, deposit },
    text: () =>
      fields({
        identifier,
        base: publication.base,
        root,
        stored: holders.join(', '),
        paid: fees === 0n ? 'nothing: the chain had every copy already' : `${usdfc(fees)} in fees`,
        deposited: deposit === 0n ? undefined : usdfc(deposit),
        'money ends': formatDay(paidUntil),
      }),
  };
}

export async function remove(context: Context, identifier: string, flags: RemoveFlags): Promise<Report> {
  const options = {
    ...chainOptions(flags),
    key: await readKey(flags),
    providers: flags.provider,
    onStatus: context.note,
  };
  const plan = await planRemove(identifier, options);
  const counting = { ...context, onProgress: context.progress('removing', 'copies') };
  return publishPlan(counting, flags, { plan, describe: describeRemoval, report: reportRemoval });
}

function describeRemoval({ network, copies, fees, rentPerMonth }: RemoveQuote): string[] | undefined {
  if (copies.length === 0) return undefined;
  return fields({
    network,
    remove: copies.map(({ provider }) => `the copy at provider ${nameOf(provider)}`).join(', '),
    fees: `${usdfc(fees)}, paid once`,
    saves: `${usdfc(rentPerMonth)} every 30 days`,
  });
}

function reportRemoval(removal: Removal): Report {
  const ends = removal.copies.map(
    ({ provider, endsAt }) => `at provider ${nameOf(provider)} on ${formatDay(endsAt)}`,
  );
  return {
    json: removal,
    text: () =>
      fields({
        'payments end': ends.length === 0 ? 'they were stopped before' : ends.join(', '),
        'not locked': `${usdfc(removal.freeFunds)}, which stays in your Filecoin Pay account`,
      }),
  };
}
