// Runs in every runtime and in browsers, against the installed package.
import { activeBackend, openArchive, readStore, writeStore } from '@x/factom-datastore';

export async function roundTrip(content) {
  const [written, read] = [[], []];
  const options = { namespace: ['round-trip'], compression: 'gzip' };
  const { chainId, firstEntryHash } = await writeStore(content, (chunk) => written.push(chunk), options);
  await readStore(await openArchive(new Blob(written)), chainId, (chunk) => read.push(chunk));
  // Unlike the chain ID, this hash covers every block.
  const id = Array.from(firstEntryHash, (byte) => byte.toString(16).padStart(2, '0')).join('');
  return { id, backend: activeBackend(), read };
}
