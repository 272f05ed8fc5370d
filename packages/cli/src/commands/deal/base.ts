/** The flag `--base`, which names the earlier versions of a folder. @module */
import type { PackedFolder } from '@x/car-deal';
import { type Base, openBase } from '@x/car-deal/base';
import { findEarlierDeals } from '@x/car-deal/node';
import type { Context } from '../../shell/command.ts';
import { count, formatSize } from '../../shell/format.ts';
import { inputPaths, isUrl } from '../../shell/input.ts';
import type { Deals, FolderFlags } from './folders.ts';
import { totalSize } from './layout.ts';
import { isPublished, type NodeFlags } from './node-flags.ts';
import type { TreeFlags } from './tree-flags.ts';

type BaseFlags = Partial<NodeFlags> & Pick<FolderFlags, 'backend' | 'maxSize'> & Pick<TreeFlags, 'base'>;

/** A restore writes this much more than its deals hold, unless it is given --max-output. */
const RESTORE_ALLOWANCE = 2 ** 30;
const MAX_NAMED = 10;

/** `paths` are the base's files on disk. They may lie inside the folder, and are not to be stored in it. */
export async function readBase(
  context: Context,
  flags: BaseFlags,
): Promise<{ base?: Base; paths: string[] }> {
  const { base: inputs, backend, maxSize, timeout } = flags;
  if (inputs === undefined) return { paths: [] };
  const { withDealSources } = await import('./folders.ts');
  const open = (deals: Deals, deal?: string[]): Promise<Base> =>
    withDealSources(context, deals, { deal, backend, maxSize, timeout }, openBase);
  const earlierInputs = inputPaths.length;
  const base = inputs.some((input) => isPublished(input, {}))
    ? await (await import('./published.ts')).withIdentifier(context, [...inputs], flags, open)
    : await openWithEarlier(context, inputs, open);
  const numbers = base.missingDeals.map(({ number }) => number);
  if (numbers.length > 0) {
    const which = numbers.slice(0, MAX_NAMED).join(', ') + (numbers.length > MAX_NAMED ? ' and more' : '');
    const lack = `the base lacks ${numbers.length} of its ${count(base.deals.length, 'deal')} (${which})`;
    context.warn(`${lack}, so their files are stored again; if you have them, add them with another --base`);
  }
  return { base, paths: inputPaths.slice(earlierInputs) };
}

/** With only the newest version given, everything older would be stored again. */
async function openWithEarlier(
  context: Context,
  inputs: readonly string[],
  open: (deals: Deals) => Promise<Base>,
): Promise<Base> {
  const base = await open(inputs);
  const earlier = await findEarlierDeals(
    base,
    inputs.filter((input) => !isUrl(input)),
  );
  if (earlier.length === 0) return base;
  const found = `${count(earlier.length, 'deal')} beside it, such as ${earlier[0]}`;
  context.warn(`the base builds on ${found}; the new version needs them too`);
  return open([...inputs, ...earlier]);
}

export function warnOfVersion(context: Context, base: Base, packed: PackedFolder, fileBytes: number): void {
  if (packed.deals.length === 0) return;
  if (packed.sharedSize === 0 && fileBytes > 0 && base.missingDeals.length === 0) {
    context.warn('these files have no content in common with the base; check that it is the right one');
  }
  if (fileBytes > totalSize([...base.deals, ...packed.deals]) + RESTORE_ALLOWANCE) {
    const size = formatSize(fileBytes);
    context.warn(
      `repeated content makes these files (${size}) far larger than their deals; restore them with --max-output ${fileBytes}`,
    );
  }
}
