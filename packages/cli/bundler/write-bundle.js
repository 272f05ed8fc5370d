// Writes the files that bin/load-bundle.js reads.
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

/** The first line of chunks.txt is JSON: the hash of the rest, and the range of bytes that each chunk has there. */
export function writeBundle(folder, chunks) {
  const sources = new Map(
    chunks.map(({ fileName, code }) => [
      `./${fileName}`,
      `(function (exports, require, __dirname) {${code}\n})\n`,
    ]),
  );
  const ranges = {};
  let end = 0;
  for (const [name, source] of sources) {
    const start = end;
    end += Buffer.byteLength(source);
    ranges[name] = [start, end];
  }
  const text = [...sources.values()].join('');
  const id = createHash('sha256').update(text).digest('hex');
  writeFileSync(join(folder, 'chunks.txt'), `${JSON.stringify({ id, ranges })}\n${text}`);

  mkdirSync(join(folder, 'code-cache'));
  const label = Buffer.from(JSON.stringify([id, process.platform, process.arch, process.versions]));
  for (const [name, source] of sources)
    writeFileSync(join(folder, 'code-cache', `${name}.bin`), Buffer.concat([label, compile(name, source)]));
}

/** V8 would compile each function only at its first call. It accepts a cache only under the flags that it was saved with. */
function compile(filename, source) {
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename });
  setFlagsFromString('--lazy');
  return script.createCachedData();
}
