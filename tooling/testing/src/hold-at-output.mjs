/**
 * Preloaded into a command. Once the command has opened its first unfinished output, this tells the test through
 * descriptor 3 and blocks until the test answers. A test that only watched the folder could be too late.
 * @module
 */
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { isMainThread } from 'node:worker_threads';

let hasHeld = false;

function hold(path, file) {
  if (hasHeld || !String(path).includes('.partial')) return file;
  hasHeld = true;
  fs.writeSync(3, '.');
  fs.readSync(3, Buffer.alloc(1));
  return file;
}

if (isMainThread) {
  const { openSync } = fs;
  const { open } = fs.promises;
  fs.openSync = (path, ...rest) => hold(path, openSync(path, ...rest));
  fs.promises.open = async (path, ...rest) => hold(path, await open(path, ...rest));
  syncBuiltinESMExports();
}
