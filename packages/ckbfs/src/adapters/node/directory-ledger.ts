/** A local ledger in a directory, one file to a block. docs/formats/ckbfs-ledger.md has the layout. @module */
import { mkdir, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { checkFormat, escapeText, Field, isStowageError, StowageError } from '@x/primitives';
import { readFileStart, withFileErrors, writeFileAtomic } from '@x/primitives/node';
import { type BlockStore, damaged } from '../ledger/block.ts';
import { type Ledger, type LedgerOptions, ledgerOn } from '../ledger/ledger.ts';

/** Options of {@link openLedger}. */
export interface OpenLedgerOptions extends LedgerOptions {
  /** Whether to start a ledger where there is none. Default: true. */
  readonly create?: boolean | undefined;
}

const MARKER = 'ledger.json';
const FORMAT = 'ckbfs-ledger';
const VERSION = 1;
const NOTE = 'A local test ledger. Nothing here is on a CKB network.';
/** Larger than any block that a ledger writes. */
const MAX_FILE_SIZE = 2 ** 20;

/**
 * Opens a local ledger in a directory, or starts one there. Any number of processes may
 * read and write it at once. A block appears whole or not at all, so a kill at any point leaves a valid ledger.
 * @throws {StowageError} `INVALID_LEDGER`, `UNSUPPORTED_VERSION`, or with `create: false`, `FILE_NOT_FOUND`.
 * @example
 * ```js
 * import { publishFile, readFileInfo } from '@x/ckbfs';
 * import { openLedger } from '@x/ckbfs/node';
 *
 * const { uri } = await publishFile(await openLedger('ledger'), 'Hello', { filename: 'hello.txt' });
 * console.log((await readFileInfo(await openLedger('ledger'), uri)).filename); // hello.txt
 * ```
 */
export async function openLedger(directory: string, options: OpenLedgerOptions = {}): Promise<Ledger> {
  const blocks = join(directory, 'blocks');
  await checkMarker(directory, options.create ?? true);
  await checkNumbers(blocks);
  const pathOf = (number: number): string => join(blocks, blockName(number));
  const store: BlockStore = {
    read: (number, length = MAX_FILE_SIZE) => readFileStart(pathOf(number), Math.min(length, MAX_FILE_SIZE)),
    async add(number, block) {
      await withFileErrors('write', blocks, () => mkdir(blocks, { recursive: true }));
      return writeNew(pathOf(number), block);
    },
  };
  return ledgerOn(store, options);
}

/** Lists the paths of the files that hold a ledger, which leaves out anything else in its directory. */
export async function listLedgerFiles(directory: string): Promise<string[]> {
  const blocks = join(directory, 'blocks');
  return [join(directory, MARKER), ...(await listBlocks(blocks)).map((name) => join(blocks, name))];
}

async function listBlocks(blocks: string): Promise<string[]> {
  const names = await withFileErrors('read', blocks, () => readdir(blocks)).catch((error) => {
    if (isStowageError(error, 'FILE_NOT_FOUND')) return [];
    throw error;
  });
  return names.filter((name) => /^\d{8}\.block$/.test(name)).sort();
}

async function checkMarker(directory: string, create: boolean): Promise<void> {
  const path = join(directory, MARKER);
  const saved = await readFileStart(path, MAX_FILE_SIZE);
  if (saved !== undefined)
    return checkFormat(Field.parseJson(saved, 'INVALID_LEDGER', escapeText(path)), FORMAT, VERSION);
  if (!create)
    throw new StowageError('FILE_NOT_FOUND', `there is no local ledger in ${escapeText(directory)}`);
  await withFileErrors('write', directory, () => mkdir(directory, { recursive: true }));
  await writeNew(path, `${JSON.stringify({ format: FORMAT, version: VERSION, note: NOTE })}\n`);
}

/**
 * Refuses a ledger with a missing block. It would otherwise seem to end there, and new blocks would conflict
 * with the later ones.
 */
async function checkNumbers(blocks: string): Promise<void> {
  const gap = (await listBlocks(blocks)).findIndex((name, i) => name !== blockName(i + 1));
  // A listing can miss a block that another process adds meanwhile.
  if (gap >= 0 && (await readFileStart(join(blocks, blockName(gap + 1)), 0)) === undefined)
    throw damaged(gap + 1, 'it is missing');
}

function blockName(number: number): string {
  return `${String(number).padStart(8, '0')}.block`;
}

async function writeNew(path: string, content: Uint8Array | string): Promise<boolean> {
  try {
    await writeFileAtomic(path, content);
    return true;
  } catch (error) {
    if (isStowageError(error, 'OUTPUT_EXISTS')) return false;
    throw error;
  }
}
