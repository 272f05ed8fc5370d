// Runs in every runtime and in browsers, against the installed package.
import {
  activeBackend,
  createMemoryReplica,
  createPeer,
  createSigner,
  readBlob,
  syncBlob,
  writeBlob,
} from '@x/ddrp-blob';

export async function roundTrip(content) {
  const bytes = new Uint8Array(await new Blob([content]).arrayBuffer());
  const signer = createSigner(new Uint8Array(32).fill(1));
  const [source, mirror] = [createMemoryReplica(), createMemoryReplica()];
  await writeBlob(source, 'round-trip', (blob) => blob.write(0, bytes), { signer });
  await syncBlob(createPeer(source), mirror, 'round-trip', { owner: signer.publicKey });
  const { header, blob } = await readBlob(mirror, 'round-trip', { owner: signer.publicKey });
  const id = Array.from(header.root, (byte) => byte.toString(16).padStart(2, '0')).join('');
  return { id, backend: activeBackend(), read: [blob.read(0, bytes.length)] };
}
