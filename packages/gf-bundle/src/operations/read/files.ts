/** Bundles as `Files`. @module */
import { checkLimit, type Files, formatHex, type Item, streamRange } from '@x/primitives';
import { createFiles } from '@x/primitives/files';
import type { Entry } from '../../format/entry.ts';
import { comparableHash, promisesSha256 } from '../../format/index-check.ts';
import { checkSet, type SetOptions } from './check-set.ts';
import { totalSize } from './entry-verifier.ts';
import { type Bundle, type BundleInputs, type OpenOptions, toBundles } from './open-bundle.ts';
import { copyLimitOf, readEntry, readSelection, select } from './read-bundle.ts';

export type { Files, Item, Trust } from '@x/primitives';

/**
 * Opens a bundle, or all the parts of a set, as `Files`. Its trust is `index`, or `none` if an entry has no SHA-256.
 * Its `readEach` copies at most the bundles' data plus 1 GiB, which only entries that share bytes can exceed.
 * @throws {StowageError} `INCOMPLETE_SET`, even for one part alone; `DUPLICATE_NAME`; and as `openBundle` does.
 * @example
 * ```js
 * import { writeBundle } from '@x/gf-bundle';
 * import { openFiles } from '@x/gf-bundle/files';
 * import { createMemorySink } from '@x/primitives';
 *
 * const bundle = createMemorySink();
 * await writeBundle([{ name: 'a.txt', content: 'hello, world' }], bundle);
 * const files = await openFiles(bundle.bytes());
 * console.log(await new Response(files.read('a.txt', { offset: 7 })).text()); // world
 * ```
 */
export async function openFiles(input: BundleInputs, options: OpenOptions & SetOptions = {}): Promise<Files> {
  const bundles = await toBundles(input, options);
  const warnings = [...checkSet(bundles, options), ...bundles.flatMap((bundle) => bundle.warnings)];
  const items = [...select(bundles, undefined)].flatMap(([bundle, entries]) =>
    entries.map((entry) => itemOf(entry, bundle)),
  );
  const holderOf = (name: string): Bundle => bundles.find((bundle) => bundle.find(name)) as Bundle;
  const isMixed = items.some(({ trust }) => trust !== items[0]?.trust);
  return createFiles<Item>({
    trust: items.every(({ trust }) => trust === 'index') ? 'index' : 'none',
    warnings: warnings.map(({ message }) => message),
    items: isMixed ? items : items.map(({ trust: _, ...item }) => item),
    readAll: ({ name }, write, { signal }) => readEntry(holderOf(name), name, write, { signal }),
    async readUnverified({ name }, offset, length, write, { signal }) {
      const bundle = holderOf(name);
      const start = bundle.dataOffset + (bundle.find(name) as Entry).offset + offset;
      for await (const chunk of streamRange(bundle.source, start, length, { signal })) await write(chunk);
    },
    readEach(chosen, visit, work) {
      const byName = new Map(chosen.map((item) => [item.name, item]));
      const selection = select(bundles, [...byName.keys()]);
      checkLimit('the size to copy', totalSize([...selection.values()].flat()), copyLimitOf(bundles));
      return readSelection(selection, ({ name }, copyTo) => visit(byName.get(name) as Item, copyTo), work);
    },
  });
}

function itemOf(entry: Entry, { layout }: Bundle): Item {
  const { name, size, contentType } = entry;
  const hash = promisesSha256(entry, layout) ? comparableHash(entry) : undefined;
  const item = { name, type: 'file', size, contentType: contentType || undefined } as const;
  return hash ? { ...item, id: formatHex(hash), trust: 'index' } : { ...item, trust: 'none' };
}
