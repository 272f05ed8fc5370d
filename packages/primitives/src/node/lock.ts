/**
 * One writer at a time for a directory. Each contender announces itself with a file and then looks
 * for others, so two can never both win, and the file of a killed process is harmless.
 * @module
 */
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { formatHex } from '../bytes.ts';
import { escapeText, StowageError } from '../error.ts';
import { sha256 } from '../sha256.ts';
import { sleep } from '../work.ts';
import { removeOnExit } from './atomic-file.ts';
import { errnoOf, withFileErrors } from './io-error.ts';

const CLAIM = /^\.lock-([0-9a-f]{8})-(\d+)-(\d*)-[0-9a-f-]{36}$/;
const ATTEMPTS = 4;

/**
 * Runs `use` as the only writer of `directory`, which is created if need be. Its claim is a file
 * there whose name starts with `.lock-`.
 * @throws {StowageError} `LOCKED` while another holder lives, in this process or another.
 */
export async function withLock<T>(directory: string, use: () => Promise<T>): Promise<T> {
  const name = `.lock-${hostId()}-${process.pid}-${await startTime(process.pid)}-${crypto.randomUUID()}`;
  const keep = removeOnExit(join(directory, name));
  try {
    await withFileErrors('lock', directory, () => claim(directory, name));
    return await use();
  } finally {
    await rm(join(directory, name), { force: true }).catch(() => {});
    keep();
  }
}

async function claim(directory: string, name: string): Promise<void> {
  await mkdir(directory, { recursive: true });
  for (let attempt = 1; ; attempt++) {
    await writeFile(join(directory, name), '', { flag: 'wx' });
    const rival = await findRival(directory, name);
    if (rival === undefined) return;
    await rm(join(directory, name));
    if (attempt === ATTEMPTS) {
      const remedy = `if none is running, delete ${escapeText(join(directory, rival))}`;
      throw new StowageError('LOCKED', `${escapeText(directory)} is in use by another writer; ${remedy}`);
    }
    // Two that arrive together both step back; the one that returns first wins.
    await sleep(5 + 25 * Math.random());
  }
}

async function findRival(directory: string, own: string): Promise<string | undefined> {
  for (const name of await readdir(directory)) {
    const [, host, pid, started] = CLAIM.exec(name) ?? [];
    if (host === undefined || name === own) continue;
    if (host !== hostId() || (await isRunning(Number(pid), started))) return name;
    await rm(join(directory, name), { force: true });
  }
  return undefined;
}

async function isRunning(pid: number, started: string | undefined): Promise<boolean> {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return errnoOf(error) === 'EPERM';
  }
  return (await startTime(pid)) === started;
}

/** Tells a process from a later one with the same id, as after a container's restart. Empty outside Linux. */
async function startTime(pid: number): Promise<string> {
  const status = await readFile(`/proc/${pid}/stat`, 'utf8').catch(() => '');
  const [state, ...rest] = status.slice(status.lastIndexOf(')') + 2).split(' ');
  return state === 'Z' ? 'ended' : (rest[18] ?? '');
}

function hostId(): string {
  return formatHex(sha256(new TextEncoder().encode(hostname())).subarray(0, 4));
}
