/** Copies files out of a container. A file that fails its check is never returned. @module */
import { openFolder } from '@x/car-deal';
import { readPiece } from '@x/data-segment';
import { openArchive, readStore } from '@x/factom-datastore';
import { readEntry } from '@x/gf-bundle';
import { type ByteSink, checkPaths } from '@x/primitives';
import { writeToBlob, zip } from './blob-output.ts';
import type { JobContext } from './context.ts';
import { type Contents, type Item, openEitherLayout } from './open.ts';

type Format = Contents['format'];
type ItemReader = (item: Item, sink: ByteSink) => Promise<unknown>;

export async function saveItem(context: JobContext, file: File, format: Format, item: Item): Promise<Blob> {
  const read = await openReader(context, file, format);
  return (await writeToBlob((sink) => read(item, sink)))[0];
}

export async function saveAll(
  context: JobContext,
  file: File,
  format: Format,
  items: readonly Item[],
): Promise<Blob> {
  // A name such as ../x would lead out of the folder into which the zip file is unpacked.
  checkPaths(items.map(({ name }) => name));
  const total = items.reduce((sum, { size }) => sum + size, 0);
  let done = 0;
  const onProgress: JobContext['onProgress'] = (progress) =>
    context.onProgress({ done: done + progress.done, total });
  const read = await openReader({ ...context, onProgress }, file, format);
  const files: { name: string; input: Blob }[] = [];
  for (const item of items) {
    files.push({ name: item.name, input: (await writeToBlob((sink) => read(item, sink)))[0] });
    done += item.size;
  }
  return zip(files);
}

async function openReader(context: JobContext, file: File, format: Format): Promise<ItemReader> {
  if (format === 'pieces') return ({ slot }, sink) => readPiece(file, slot as number, sink, context);
  if (format === 'folder') {
    const folder = await openFolder(file);
    return ({ name }, sink) => folder.readFile(name, sink, context);
  }
  if (format === 'bundle') {
    const bundle = await openEitherLayout(file);
    return ({ name }, sink) => readEntry(bundle, name, sink, context);
  }
  const archive = await openArchive(file);
  return (_, sink) => readStore(archive, archive, sink, context);
}
