/** Copies files out of a container. A file that fails its check is never returned. @module */
import { checkPaths } from '@x/primitives';
import { selectItems } from '@x/primitives/files';
import { writeToBlob, zip } from './blob-output.ts';
import type { JobContext } from './context.ts';
import { openContainer } from './open.ts';

interface SavedFile {
  readonly name: string;
  readonly input: Blob;
}

export async function saveItem(context: JobContext, file: File, name: string): Promise<Blob> {
  const [saved] = await readItems(context, file, [name]);
  return (saved as SavedFile).input;
}

export async function saveAll(context: JobContext, file: File, names: readonly string[]): Promise<Blob> {
  // A name such as ../x would lead out of the folder into which the zip file is unpacked.
  checkPaths(names);
  return zip(await readItems(context, file, names));
}

async function readItems(
  { onProgress }: JobContext,
  file: File,
  paths: readonly string[],
): Promise<SavedFile[]> {
  const files = await openContainer(file);
  const saved: SavedFile[] = [];
  await files.readEach(
    await selectItems(files, { paths }),
    async ({ name }, copyTo) => saved.push({ name, input: (await writeToBlob(copyTo))[0] }),
    { onProgress },
  );
  return saved;
}
