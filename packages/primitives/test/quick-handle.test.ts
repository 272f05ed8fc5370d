import { join } from 'node:path';
import { coded, scratchDirectory } from '@x/testing';
import { expect, test } from 'vitest';
import { listFiles } from '../src/node/index.ts';

test('a listed file that is closed finishes its reads, and never touches the next file', async () => {
  const folder = scratchDirectory({ a: 'first', b: 'other' });
  const [a, b] = await listFiles([join(folder, 'a'), join(folder, 'b')]);
  const first = await a.content.open();
  const bytes = Buffer.alloc(5);
  await Promise.all([first.readInto(bytes, 0), first.close()]);
  expect(String(bytes)).toBe('first');

  const other = await b.content.open();
  await expect(first.readInto(bytes, 0)).rejects.toThrow(coded('IO_ERROR', /EBADF/));
  await first.close();
  expect(String(Buffer.from(await other.read(0, 5)))).toBe('other');
  await other.close();
});
