// Runs in every runtime and in browsers, against the installed package.
import { computeChecksums, readEntry, writeBundle } from '@x/gf-bundle';

export async function roundTrip(content) {
  const [written, read] = [[], []];
  const files = [
    { name: 'dir/content', content, tags: { b: '2', a: '1' } },
    { name: 'neighbour.txt', content: 'a neighbour', contentType: 'text/plain' },
  ];
  await writeBundle(files, (chunk) => written.push(chunk));
  const bundle = new Blob(written);
  const { verdict } = await readEntry(bundle, 'dir/content', (chunk) => read.push(chunk));
  if (verdict !== 'verified') throw new Error(`the entry is ${verdict}`);
  const { checksums, backend } = await computeChecksums(bundle);
  // The last checksum is over parity, so it depends on the tier's arithmetic.
  const id = Array.from(checksums.at(-1), (byte) => byte.toString(16).padStart(2, '0')).join('');
  return { id, backend, read };
}
