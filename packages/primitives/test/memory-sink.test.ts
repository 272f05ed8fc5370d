import { inChunks, seededBytes } from '@x/testing';
import { expect, test } from 'vitest';
import { createMemorySink } from '../src/index.ts';

test('keeps output that came through one reused buffer', async () => {
  const [bytes, output] = [seededBytes(1000), createMemorySink()];
  for (const chunk of inChunks(bytes, [7, 300])) output(chunk);
  expect(output.bytes()).toEqual(bytes);
  expect(new Uint8Array(await output.blob().arrayBuffer())).toEqual(bytes);
});

test('decodes a character that was split between two chunks', () => {
  const output = createMemorySink();
  for (const chunk of inChunks(Buffer.from('né'), [2])) output(chunk);
  expect(output.text()).toBe('né');
});
