/** How a running command talks to the user on stderr. @module */
import { escapeText, type Progress } from '@x/primitives';
import type { Command } from 'commander';
import { fitLines } from './format.ts';
import { progressLine } from './progress.ts';

export interface Context {
  /** The `onProgress` for a command with one step. It shows bytes, after a word such as "packing". */
  onProgress(progress: Progress): void;
  /** Returns an `onProgress` for one step, such as "hashing a.iso". Give `unit` if it counts something other than bytes. */
  progress(activity: string, unit?: string): (progress: Progress) => void;
  /** Prints a warning at once. */
  warn(message: string): void;
  /** Prints a plain line at once, such as what the command is waiting for. */
  note(message: string): void;
  /** Whether the command takes this flag, so that advice names only flags that exist. */
  hasFlag(flag: string): boolean;
}

/** The word that progress shows for the commands of each name. For all others it is "reading". */
const ACTIVITIES: Readonly<Record<string, readonly string[]>> = {
  hashing: ['piece', 'plan', 'checksums', 'root', 'sign', 'quote', 'prove'],
  packing: ['pack', 'build', 'add'],
  publishing: ['publish', 'republish', 'append', 'fork'],
  uploading: ['upload'],
  verifying: ['verify', 'audit'],
  extracting: ['extract', 'restore'],
  writing: ['write'],
  syncing: ['sync'],
  comparing: ['compare', 'diff'],
};

export function contextOf(command: Command): Context {
  const activity = Object.keys(ACTIVITIES).find((key) => ACTIVITIES[key]?.includes(command.name()));
  const note = (message: string): void => {
    progressLine.clear();
    process.stderr.write(fitLines([escapeText(message)], process.stderr));
  };
  return {
    onProgress: progressLine.step(activity ?? 'reading'),
    progress: (step, unit) => progressLine.step(step, unit),
    warn: (message) => note(`warning: ${message}`),
    note,
    hasFlag: (flag) => command.options.some(({ long }) => long === flag),
  };
}
