/**
 * Allows one writer at a time in a directory. Each writer first creates a lock file of its own and then looks for
 * others, so two can never both succeed. The file's name has the process ID, so a killed process's lock is ignored.
 * @module
 */
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { formatHex } from '../bytes.ts';
import { escapeText, StowageError } from '../error.ts';
import { sha256 } from '../sha256.ts';
import { sleep } from '../work.ts';
import { errnoOf, withFileErrors } from './io-error.ts';
import { removeOnExit } from './remove-on-exit.ts';

const LOCK_NAME = /^\.lock-([0-9a-f]{8}-\d+-\d*)-(?=[0-9a-f-]{36}$)(?:([0-9a-f]{16})--)?/;
const MIN_ATTEMPTS = 4;

/** Options of {@link withLock}. */
export interface LockOptions {
  /**
   * Locks only this part of the directory, such as one file. Holders of different scopes run side by
   * side. A lock without a scope covers the whole directory, and so excludes them all.
   */
  readonly scope?: string | undefined;
  /** Milliseconds to wait for another writer to finish. Default: 0. */
  readonly timeout?: number | undefined;
}

/**
 * Runs `use` as the only writer of `directory`, which is created if need be. The lock is a file
 * there whose name starts with `.lock-`.
 * @param use is told whether the directory had no other holder, of any scope, when the lock was taken.
 * @throws {StowageError} `LOCKED` if another writer holds the lock, in this process or another.
 * @example
 * ```js
 * import { withLock, writeFileAtomic } from '@x/primitives/node';
 *
 * await withLock('store', () => writeFileAtomic('store/data', 'hello', { overwrite: true }));
 * ```
 */
export async function withLock<T>(
  directory: string,
  use: (lock: { readonly isOnlyHolder: boolean }) => Promise<T>,
  options: LockOptions = {},
): Promise<T> {
  const scope = options.scope === undefined ? undefined : shortHash(options.scope, 8);
  // A scoped id keeps a UUID's length and alphabet, so that earlier releases recognise the lock file too.
  const id = scope === undefined ? crypto.randomUUID() : `${scope}--${shortHash(crypto.randomUUID(), 9)}`;
  const name = `.lock-${await writerId()}-${id}`;
  const keep = removeOnExit(join(directory, name));
  try {
    const others = await withFileErrors('lock', directory, () =>
      acquire(directory, name, scope, options.timeout),
    );
    return await use({ isOnlyHolder: others.length === 0 });
  } finally {
    await rm(join(directory, name), { force: true }).catch(() => {});
    keep();
  }
}

/** Whether a file of this name is a writer's lock on its directory. */
export function isLockFile(name: string): boolean {
  return LOCK_NAME.test(name);
}

interface Holder {
  readonly name: string;
  readonly scope: string | undefined;
}

/**
 * Takes the lock, and returns the writers that hold other scopes. Of writers that arrive together, the one whose
 * file comes first by name keeps it and the others withdraw theirs, so one of them always wins.
 */
async function acquire(
  directory: string,
  name: string,
  scope: string | undefined,
  timeout = 0,
): Promise<Holder[]> {
  await mkdir(directory, { recursive: true });
  const deadline = performance.now() + timeout;
  let hasFile = false;
  for (let waits = 0; ; ) {
    const others = await findHolders(directory, name);
    const rivals = others.filter((other) => !scope || !other.scope || other.scope === scope);
    if (rivals[0] === undefined) {
      if (hasFile) return others;
      await writeFile(join(directory, name), '', { flag: 'wx' });
      hasFile = true;
      continue;
    }
    if (hasFile && rivals.some((rival) => rival.name < name)) {
      await rm(join(directory, name));
      hasFile = false;
    }
    // A writer that has kept its file waits longer, because the others need time to withdraw.
    if (++waits >= (hasFile ? 10 : 1) * MIN_ATTEMPTS && performance.now() >= deadline) {
      const remedy = `if none is running, delete ${escapeText(join(directory, rivals[0].name))}`;
      throw new StowageError('LOCKED', `${escapeText(directory)} is in use by another writer; ${remedy}`);
    }
    await sleep(5 + 25 * Math.random());
  }
}

/** Lists the other writers that are still running, and removes the lock files of those that are not. */
async function findHolders(directory: string, own: string): Promise<Holder[]> {
  const holders: Holder[] = [];
  for (const name of await readdir(directory)) {
    const [, writer, scope] = LOCK_NAME.exec(name) ?? [];
    if (writer === undefined || name === own) continue;
    if (await isWriterRunning(writer)) holders.push({ name, scope });
    else await rm(join(directory, name), { force: true });
  }
  return holders;
}

/** Names this process, for use in a file's name. */
export async function writerId(): Promise<string> {
  return `${hostId()}-${process.pid}-${await startTime(process.pid)}`;
}

/** A writer on another host counts as running, because there is no way to tell. */
export async function isWriterRunning(id: string): Promise<boolean> {
  const [host, pid, started] = id.split('-');
  if (host !== hostId()) return true;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    return errnoOf(error) === 'EPERM';
  }
  return (await startTime(Number(pid))) === started;
}

/** The start time distinguishes a process from a later one with the same ID, as after a container restarts. It is empty outside Linux. */
async function startTime(pid: number): Promise<string> {
  const status = await readFile(`/proc/${pid}/stat`, 'utf8').catch(() => '');
  const [state, ...rest] = status.slice(status.lastIndexOf(')') + 2).split(' ');
  return state === 'Z' ? 'ended' : (rest[18] ?? '');
}

function hostId(): string {
  return shortHash(hostname(), 4);
}

export function shortHash(text: string, bytes: number): string {
  return formatHex(sha256(new TextEncoder().encode(text)).subarray(0, bytes));
}
