import { StowageError } from '@x/primitives';
import { createFiles } from '@x/primitives/files';
import { sha256Hex } from '@x/testing';

export const MiB = 2 ** 20;

/** A value is a file's content, or an item with its `content`. Its bytes from `damagedFrom` on fail their check. */
export function filesOf(stored, { hasSizes = true } = {}) {
  const items = Object.entries(stored).map(([name, value]) => {
    const { content = value, ...fields } = value;
    const bytes = new Uint8Array(Buffer.from(content));
    return {
      name,
      type: 'file',
      size: hasSizes ? bytes.length : undefined,
      id: sha256Hex(bytes),
      bytes,
      ...fields,
    };
  });
  async function readRange({ bytes, damagedFrom = Number.POSITIVE_INFINITY }, offset, length, write) {
    for (let at = offset; at < offset + length; at += MiB) {
      if (at >= damagedFrom) throw new StowageError('HASH_MISMATCH', '/home/secret is damaged');
      await write(bytes.slice(at, Math.min(at + MiB, offset + length)));
    }
  }
  const readAll = (item, write) => readRange(item, 0, item.bytes.length, write);
  return createFiles({ trust: 'index', items, ...(hasSizes ? { readRange } : { readAll }) });
}

export const bodyOf = async (response) => Buffer.from(await response.arrayBuffer());
