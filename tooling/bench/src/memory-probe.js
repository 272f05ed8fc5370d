// Loaded before a measured command: writes its peak resident bytes to descriptor 3 as it exits.
import { readFileSync, writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

function peakKibibytes() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS;
  // On Linux, maxRSS starts from the size of the process that spawned this one.
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
}

if (isMainThread) process.on('exit', () => writeSync(3, String(1024 * peakKibibytes())));
