import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { readJson, vectorBytes } from '@x/testing';
import { readEntry, writeBundle } from '../../src/index.ts';

export const vectors = readJson(new URL('../fixtures/vectors.json', import.meta.url));

export const OWNER_KEY = vectorBytes({ pattern: 'gf-key-1', length: 32 });

/** What a writer returns, and what it sent to its sink. */
export async function capture(write) {
  const chunks = [];
  const result = await write((chunk) => chunks.push(chunk));
  return [result, new Uint8Array(Buffer.concat(chunks))];
}

export const collect = async (write) => (await capture(write))[1];

/** Takes a list of files, or contents by name. */
export function pack(files, options = {}) {
  const list = Array.isArray(files)
    ? files
    : Object.entries(files).map(([name, content]) => ({ name, content }));
  return collect((sink) => writeBundle(list, sink, options));
}

export const read = (bundle, name, options = {}) => collect((sink) => readEntry(bundle, name, sink, options));

export const text = (bytes) => Buffer.from(bytes).toString();

export const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('expected a failure')),
    (error) => error,
  );

/** A deployed bundle around any index. */
export function frame(data, index) {
  const trailer = Buffer.alloc(16);
  trailer.writeBigUInt64BE(BigInt(index.length));
  return new Uint8Array(Buffer.concat([data, index, trailer]));
}

/** Every file under a directory, as text by its path. */
export function tree(directory) {
  const paths = readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((child) => child.isFile())
    .map((child) => join(child.parentPath, child.name));
  return Object.fromEntries(paths.map((path) => [relative(directory, path), readFileSync(path, 'latin1')]));
}
