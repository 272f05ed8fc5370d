// Runs in every runtime and in browsers, against the installed package.
import { activeBackend, publishFile, readFile } from '@x/ckbfs';
import { createLedger } from '@x/ckbfs/ledger';

export async function roundTrip(content) {
  const ledger = createLedger();
  const read = [];
  const { uri, stateUri } = await publishFile(ledger, content, { filename: 'content' });
  await readFile(ledger, uri, (chunk) => read.push(chunk), { trustedHeaders: ledger });
  return { id: stateUri, backend: activeBackend(), read };
}
