/** Lists chosen and dropped files as `stowage` lists them: by path below their folder, in order. @module */
import type { NamedFile } from '../jobs/pack.ts';

export function chosenFiles(input: HTMLInputElement): NamedFile[] {
  return arrange(
    Array.from(input.files ?? [], (file) => ({ name: file.webkitRelativePath || file.name, content: file })),
  );
}

export async function droppedFiles({ items }: DataTransfer): Promise<NamedFile[]> {
  // The items are emptied when the drop event ends, so all are taken before the first wait.
  const listings = Array.from(items, (item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return filesUnder(entry);
    return file === null ? [] : [{ name: file.name, content: file }];
  });
  return arrange((await Promise.all(listings)).flat());
}

async function filesUnder(entry: FileSystemEntry): Promise<NamedFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return [{ name: entry.fullPath.slice(1), content: file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: NamedFile[][] = [];
  // A reader gives about a hundred entries at a time.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return found.flat();
    found.push(...(await Promise.all(batch.map(filesUnder))));
  }
}

/** Drops the name of a folder that holds all the files, and sorts each level by name. */
function arrange(files: readonly NamedFile[]): NamedFile[] {
  const folder = /^[^/]+\//.exec(files[0]?.name ?? '')?.[0] ?? '';
  const start = files.every(({ name }) => name.startsWith(folder)) ? folder.length : 0;
  return files
    .map(({ name, content }) => ({ name: name.slice(start), content, key: name.replaceAll('/', '\0') }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .map(({ name, content }) => ({ name, content }));
}
