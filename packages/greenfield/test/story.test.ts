import { readJson } from '@x/testing';
import { expect, test } from 'vitest';
import { tellToMock } from './support/setup.ts';
import { findUnreal } from './support/story.ts';

test('every exchange with the mock, signed transactions included, is one that was recorded from the real network', async () => {
  const real = readJson(new URL('fixtures/exchanges.json', import.meta.url));
  const mocked = await tellToMock();
  expect(findUnreal(mocked.exchanges, real.exchanges)).toEqual([]);
  expect(mocked.codes).toEqual(real.codes);
  const kinds = ({ exchanges }) =>
    new Set(exchanges.map(({ request }) => request).filter((text) => /^P/.test(text)));
  expect(kinds(mocked)).toEqual(kinds(real));
});
