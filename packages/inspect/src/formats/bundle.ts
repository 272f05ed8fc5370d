/** Greenfield bundles. @module */
import { type Bundle, type Layout, openBundle, quoteStorage, writeBundle } from '@x/gf-bundle';
import { contentTypeOf } from '@x/gf-bundle/content-type';
import { openFiles } from '@x/gf-bundle/files';
import { type AbortOptions, type ByteSource, type Files, formatHex, isStowageError } from '@x/primitives';
import { type Finding, factsOf, tryReading } from './finding.ts';
import { type Format, type OpenFilesOptions, refuseTrusted, type Trial } from './format.ts';

export const BUNDLE: Format = {
  recognise: inspectBundle,
  open,
  lookalike: { noun: 'bundle', extension: '.bundle', check: checkBundle },
  trial: { protocol: 'gf-bundle', network: 'Greenfield', partName: 'entry', layOut },
};

/** The faults of the 16 bytes that say where the index is. Nearly every file that is no bundle has one of them. */
const FRAME_FAULTS: readonly unknown[] = ['too-short', 'version', 'empty-index', 'index-size'];

async function open(sources: readonly ByteSource[], options: OpenFilesOptions): Promise<Files> {
  refuseTrusted(options, 'a bundle');
  const { signal, partial } = options;
  const bundles: (Bundle | ByteSource)[] = [];
  // A source that is no bundle is passed on as it is, so that the error says what is wrong with it.
  for (const source of sources) bundles.push((await openEitherLayout(source, { signal })) ?? source);
  return openFiles(bundles, { signal, partial });
}

async function openEitherLayout(source: ByteSource, options: AbortOptions): Promise<Bundle | undefined> {
  const openAs = (layout: Layout): Promise<Bundle | undefined> =>
    tryReading(() => openBundle(source, { ...options, layout }), 'INVALID_BUNDLE', 'WRONG_LAYOUT');
  return (await openAs('trailer')) ?? openAs('header-first');
}

async function checkBundle(source: ByteSource, hasExtension: boolean, options: AbortOptions): Promise<void> {
  const frameFaults: unknown[] = [];
  for (const layout of ['trailer', 'header-first'] as const) {
    await openBundle(source, { ...options, layout }).catch((error) => {
      if (!isStowageError(error) || !FRAME_FAULTS.includes(error.details.reason)) throw error;
      frameFaults.push(error);
    });
  }
  if (hasExtension) throw frameFaults[0];
}

async function layOut({ name, source, scratch, signal, onProgress }: Trial) {
  const file = { name, content: source, contentType: contentTypeOf(name) };
  const { written: bundle, saved } = await scratch.save((out) =>
    writeBundle([file], out, { checksums: true, signal, onProgress }),
  );
  return {
    files: await openFiles(saved, { strict: true, signal }),
    id: formatHex(bundle.checksums?.[0] as Uint8Array),
    parts: bundle.entries.length,
    storedSize: bundle.size,
    cost: null,
    chargedSize: quoteStorage(bundle.size).chargedSize,
  };
}

async function inspectBundle(source: ByteSource, options: AbortOptions): Promise<Finding | undefined> {
  const bundle = await openEitherLayout(source, options);
  if (bundle === undefined) return undefined;
  const { layout, dataSize, indexOffset, indexSize, entries, warnings, part } = bundle;
  const isDeployed = layout === 'trailer';
  return {
    kind: 'bundle',
    title: 'a Greenfield bundle (BEP-323)',
    facts: factsOf([
      [
        'layout',
        layout,
        isDeployed
          ? 'the data, then the index, as Greenfield software expects'
          : 'the index, then the data, as the BEP describes; Greenfield software cannot read this',
      ],
      ['dataSize', dataSize, "bytes of the entries' content"],
      ['indexOffset', indexOffset, 'where the index starts'],
      ['indexSize', indexSize, 'bytes of names, offsets, hashes and tags'],
      ['entryCount', entries.length, 'files in it'],
      [
        'hashedEntryCount',
        entries.filter(({ hash }) => hash !== undefined).length,
        'files that have a hash to verify them by',
      ],
      [
        'part',
        part && `${part.number} of ${part.count}`,
        'its place in a set of bundles that hold one folder',
      ],
      ['warningCount', warnings.length, 'warnings about the index, such as gaps between files'],
    ]),
  };
}
