/** Running installers, and the cache outside the checkout that keeps what they install. @module */
import { type SpawnSyncOptions, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const CACHE: string = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'stowage');

/** This machine lacks what a counterpart needs. The message says what. */
export class Unavailable extends Error {}

export function requireTools(...tools: readonly string[]): void {
  const missing = tools.filter((tool) => spawnSync(tool, ['--version'], { stdio: 'ignore' }).error);
  if (missing.length > 0) throw new Unavailable(`installing it needs ${missing.join(' and ')}`);
}

export function execute(command: string, args: readonly string[], options: SpawnSyncOptions = {}): void {
  const env = { ...process.env, ...options.env };
  const { status } = spawnSync(command, args, { ...options, env, stdio: ['ignore', 'inherit', 'inherit'] });
  if (status !== 0) throw new Error(`"${command} ${args[0]}" failed`);
}

/** Returns a folder of the cache, after running `install` in it unless an earlier install finished. */
export function installOnce(name: string, install: (directory: string) => void): string {
  const directory = join(CACHE, name);
  const marker = join(directory, 'installed');
  if (!existsSync(marker)) {
    mkdirSync(directory, { recursive: true });
    install(directory);
    writeFileSync(marker, '');
  }
  return directory;
}
