/** `deal list --names`. @module */
import { openFolder } from '@x/car-deal';
import type { Context, Report } from '../../shell/command.ts';
import { count, fields, formatSize, table } from '../../shell/format.ts';
import { hashOptions } from '../piece-hashing.ts';
import type { DealFlags } from './open.ts';
import { openDeals } from './open-all.ts';

export interface NamesFlags extends DealFlags {
  readonly maxEntries?: number;
}

export async function listNames(context: Context, deals: string[], flags: NamesFlags): Promise<Report> {
  const { deal: expected, maxSize, maxEntries } = flags;
  const { roots, entries } = await openDeals(context, deals, flags, async (sources) => {
    const folder = await openFolder(sources, {
      ...hashOptions(context, flags),
      expected,
      maxSize,
      onProgress: context.progress('scanning'),
    });
    return { roots: folder.roots.map(String), entries: await folder.list({ maxEntries }) };
  });
  const rootCid = roots.length === 1 ? roots[0] : undefined;

  function text(): string[] {
    const files = entries.filter(({ type }) => type === 'file');
    const size = files.reduce((sum, file) => sum + file.size, 0);
    const rows = entries.map(({ type, name, size }) => {
      if (type === 'file') return [formatSize(size), name];
      return type === 'folder' ? ['', `${name}/`] : ['link', name];
    });
    const summary = fields({ root: rootCid, holds: `${count(files.length, 'file')}, ${formatSize(size)}` });
    return [...table(['>size', 'name'], rows), '', ...summary];
  }

  return { json: { rootCid, roots, entries }, text };
}
