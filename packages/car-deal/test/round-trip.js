// Runs in every runtime and in browsers, against the installed package.
import { openFolder, writeFolder } from '@x/car-deal';
import { activeBackend, pieceCid } from '@x/data-segment';

export async function roundTrip(content) {
  const [written, read] = [[], []];
  const neighbours = Array.from({ length: 1001 }, (_, i) => ({ name: `sharded/${i}`, content: `${i}` }));
  const files = [{ name: 'sharded/file', content }, ...neighbours];
  const { deal } = await writeFolder(files, (chunk) => written.push(chunk));
  const folder = await openFolder(new Blob(written), { expected: deal });
  await folder.readFile('sharded/file', (chunk) => read.push(chunk));
  return { id: pieceCid(deal).toString(), backend: activeBackend(), read };
}
