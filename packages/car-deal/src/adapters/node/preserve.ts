/**
 * Restores modes, times and symbolic links. The deal may be hostile, so nothing is written through a link: links are
 * made last, in the staging folder, and no name may lie below one.
 * @module
 */
import { chmodSync, lstatSync, lutimesSync, readlinkSync, type Stats, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { yieldToEventLoop } from '@x/primitives';
import { type FolderWriter, withFileErrors } from '@x/primitives/node';
import type { Attributes } from '../../format/attributes.ts';
import type { Entry } from '../../operations/read/list-entries.ts';

type Named = Pick<Entry, 'name' | 'attributes'>;

export interface PreserveOptions {
  readonly overwrite: boolean | undefined;
  /** True if a killed restore had begun to move its files into the directory. */
  readonly wasMoving: boolean;
  /** Those of the directory itself, if the whole folder is restored. */
  readonly rootAttributes: Attributes | undefined;
}

/** Without setuid and setgid, which would let the deal's author act as whoever restores it. */
const RESTORED_BITS = 0o1777;
/** What the owner needs to fill a folder, move it and remove it. */
const OWNER_ACCESS = 0o700;

/** A link whose stored target is not a path cannot be made. */
export function isRestorableLink({ type, target }: Entry): boolean {
  return type === 'symlink' && target !== undefined;
}

/** Create it before anything is written, because it notes what the directory holds already. */
export class Preserver {
  /** The links that are still to be made. */
  readonly links: readonly Entry[];
  readonly #directory: string;
  /** The folders that get their attributes, parents first. */
  readonly #folders: Named[];

  constructor(entries: readonly Entry[], directory: string, options: PreserveOptions) {
    const { overwrite, wasMoving, rootAttributes } = options;
    this.#directory = directory;
    this.links = entries.filter((entry) => isRestorableLink(entry) && !(wasMoving && this.#hasLink(entry)));
    const root: Named[] = rootAttributes === undefined ? [] : [{ name: '', attributes: rootAttributes }];
    const folders = root.concat(entries.filter(({ type, attributes }) => type === 'folder' && attributes));
    // A folder that is there already is changed only as a file would be, and the directory itself never is.
    this.#folders = folders.filter(({ name, attributes }) => {
      const found = this.#find(name);
      if (found === undefined || (overwrite && name !== '')) return true;
      return wasMoving && (found.mode & RESTORED_BITS) === stagedMode(attributes);
    });
  }

  /** Call it once the files are written. Modes are set while nobody can see the files, so none is ever exposed. */
  async stage(target: FolderWriter, files: readonly Entry[]): Promise<void> {
    const root = target.stagedPath('');
    await this.#forEach(files, ({ name, attributes }) => setAttributes(join(root, name), attributes));
    await this.#forEach(this.#folders, ({ name, attributes }) =>
      setAttributes(join(root, name), { mode: stagedMode(attributes) }),
    );
    await this.#forEach(this.links, (link) => {
      const path = target.stagedPath(link.name);
      symlinkSync(link.target as string, path);
      setAttributes(path, { mtime: link.attributes?.mtime });
    });
    // An earlier restore may have left a folder read-only.
    await this.#forEach(this.#folders, ({ name }) => {
      const found = this.#find(name);
      if (found?.isDirectory() && (found.mode & OWNER_ACCESS) !== OWNER_ACCESS)
        chmodSync(join(this.#directory, name), found.mode | OWNER_ACCESS);
    });
  }

  /** Call it once all is in place, because moving files into a folder changes its time and needs it writable. */
  finish(): Promise<void> {
    return this.#forEach(this.#folders.toReversed(), ({ name, attributes }) => {
      if (this.#find(name)?.isDirectory()) setAttributes(join(this.#directory, name), attributes);
    });
  }

  async #forEach<T extends Named>(items: readonly T[], change: (item: T) => void): Promise<void> {
    for (const item of items) {
      // Without the signal, because folders that are in place must get their modes.
      await yieldToEventLoop();
      await withFileErrors('write', join(this.#directory, item.name), () => change(item));
    }
  }

  /** What cannot be examined counts as absent here, and the folder writer then reports why. */
  #find(name: string): Stats | undefined {
    try {
      return lstatSync(join(this.#directory, name), { throwIfNoEntry: false });
    } catch {
      return undefined;
    }
  }

  #hasLink({ name, target }: Entry): boolean {
    return (
      this.#find(name)?.isSymbolicLink() === true && readlinkSync(join(this.#directory, name)) === target
    );
  }
}

function stagedMode({ mode }: Attributes = {}): number | undefined {
  return mode === undefined ? undefined : (mode & RESTORED_BITS) | OWNER_ACCESS;
}

/** `chmod` follows links, so give no mode for one. */
function setAttributes(path: string, { mode, mtime }: Attributes = {}): void {
  if (mtime !== undefined) {
    // Node cuts the time off at microseconds, towards zero. Half of one more keeps rounding from losing the last.
    const microseconds = Math.floor(mtime.nanoseconds / 1000);
    const margin = mtime.seconds < 0 ? -0.5 : 0.5;
    const fraction = microseconds === 0 ? 0 : (microseconds + margin) / 1e6;
    // As text, because Node takes a negative number to mean "now".
    lutimesSync(path, new Date(), String(mtime.seconds + fraction));
  }
  if (mode !== undefined) chmodSync(path, mode & RESTORED_BITS);
}
