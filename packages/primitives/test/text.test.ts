import { coded, fuzzDecoder, hex, savedForms } from '@x/testing';
import { describe, expect, test } from 'vitest';
import {
  decodeText,
  decodeUtf8,
  describeValue,
  encodeUtf8,
  escapeText,
  Field,
  isStowageError,
  StowageError,
} from '../src/index.ts';

test.each(savedForms('naïve 文字 😀'))('reads text saved with %s', (_, saved) => {
  expect(decodeText(saved)).toBe('naïve 文字 😀');
});

test('line ends of every system become one', () => {
  expect(decodeText('a\r\nb\rc\r\r\nd\n\x1a')).toBe('a\nb\nc\nd');
});

test('refuses what would silently become U+FFFD', () => {
  expect(() => decodeText(Buffer.from('café', 'latin1'))).toThrow(coded('INVALID_TEXT'));
  expect(() => encodeUtf8('a\ud800')).toThrow(coded('INVALID_TEXT', /character 1/));
  expect(decodeUtf8(Uint8Array.of(0xc0, 0x80))).toBeUndefined();
});

test('text inside a wire format keeps its byte-order mark', () => {
  expect(decodeUtf8(Buffer.from('\ufeffa '))).toBe('\ufeffa ');
});

test('nothing that a terminal obeys survives escaping', () => {
  expect(escapeText('a\x1b[2J\n\x9b\u202e文')).toBe('a\\u001b[2J\\u000a\\u009b\\u202e文');
  expect(describeValue('x'.repeat(1e6))).toHaveLength(103);
});

test.each(['ab'.repeat(32), `0x${'AB'.repeat(32)}\r\n${'cd'.repeat(32)}`, `# mine\nEs${'2R'.repeat(25)}`])(
  'a key given in the wrong place is not quoted (%#)',
  (key) => {
    expect(() => Field.parseJson(key, 'BAD', 'the proof')).toThrow(
      coded('BAD', /JSON, got \d+ characters that may hold a key$/),
    );
  },
);

test('errors of another copy of the package are recognised', () => {
  const foreign = Object.assign(new Error(), { name: 'StowageError', code: 'TIMEOUT' });
  expect([isStowageError(foreign, 'TIMEOUT'), isStowageError(new StowageError('A', ''), 'B')]).toEqual([
    true,
    false,
  ]);
  expect(isStowageError(Object.assign(new Error(), { code: 'ENOENT' }))).toBe(false);
});

describe('Field', () => {
  const json = '{"list":[{"n":1.5,"hex":"0xAB"}],"nothing":null}';
  const parse = (saved) => Field.parseJson(saved, 'BAD', 'the reply');

  test('names the path to a wrong value', () => {
    const [item] = parse(json).get('list').list();
    expect(item.get('hex').hex(1)).toEqual(Uint8Array.of(0xab));
    expect(() => item.get('n').integer()).toThrow(
      coded('BAD', /^the reply\.list\[0\]\.n must be .* got 1\.5$/),
    );
  });

  test('null and inherited keys are absent', () => {
    expect(['nothing', 'constructor'].map((key) => parse(json).get(key).optional)).toEqual([
      undefined,
      undefined,
    ]);
  });

  fuzzDecoder('JSON', () => savedForms(json).map(([, saved]) => saved), {
    decode: (bytes) =>
      parse(bytes)
        .get('list')
        .list()
        .map((item) => item.get('hex').hex(1)),
    check(found, bytes) {
      const { list } = JSON.parse(decodeText(bytes));
      expect(found.map(hex)).toEqual(list.map((item) => item.hex.trim().slice(-2).toLowerCase()));
    },
    plantFault: (found) => found.map(([byte]) => Uint8Array.of(byte ^ 1)),
  });
});
