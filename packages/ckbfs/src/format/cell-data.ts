/**
 * The data of a file cell. The layouts are those of the deployed scripts, whose backlink differs from
 * the standard's text. The bytes do not tell their version: the cell's type script does.
 * @module
 */
import { checkBytes, checkChoice, parseHex, StowageError } from '@x/primitives';
import { toHex } from './hex.ts';
import { encodeBytes, encodeTable, encodeU32, Molecule, putU32, u32At } from './molecule.ts';

/** A version of the CKBFS protocol. */
export type Version = 1 | 2 | 3;

/**
 * Points to an earlier segment of the file: its transaction, its witnesses there, and the file's checksum up
 * to its end.
 */
export interface BackLink {
  readonly txHash: string;
  readonly indexes: readonly number[];
  readonly checksum: number;
}

/** What a file's cell holds. */
export interface CellData {
  /** Which of this transaction's witnesses hold content. Version 1 has at most one; version 3 names just the first. */
  readonly indexes: readonly number[];
  /** The checksum of the whole file so far. */
  readonly checksum: number;
  /** Bytes, because the chain does not insist on UTF-8 and an update must repeat them exactly. */
  readonly contentType: Uint8Array;
  readonly filename: Uint8Array;
  /** Always empty in version 3. */
  readonly backlinks: readonly BackLink[];
}

/** A cell's decoded data, with the transaction that created it. */
export type State = CellData & { readonly txHash: string };

/** Options of {@link decodeCellData}. */
export interface DecodeOptions {
  /** Ignores extra fields at the end of a table, as the deployed scripts do. */
  readonly lenient?: boolean | undefined;
}

const VERSIONS: readonly Version[] = [1, 2, 3];
const COMMON_FIELDS = ['indexes', 'checksum', 'contentType', 'filename'] as const;

/** Encodes a file's cell in the layout of `version`. */
export function encodeCellData(data: CellData, version: Version): Uint8Array<ArrayBuffer> {
  checkChoice('version', version, VERSIONS);
  const fields = [
    version === 1 && data.indexes.length === 0 ? new Uint8Array(0) : encodeIndexes(data.indexes, version),
    encodeU32(data.checksum, 'checksum'),
    encodeBytes(checkBytes('contentType', data.contentType)),
    encodeBytes(checkBytes('filename', data.filename)),
  ];
  if (version === 3) {
    if (data.backlinks.length === 0) return encodeTable(fields);
    throw new StowageError('INVALID_ARGUMENT', 'a version 3 cell has no backlinks');
  }
  const links = data.backlinks.map(({ indexes, checksum, txHash }) =>
    encodeTable([
      encodeIndexes(indexes, version),
      encodeU32(checksum, 'checksum'),
      parseHex(txHash, 'txHash', 32),
    ]),
  );
  return encodeTable([...fields, encodeTable(links)]);
}

/**
 * Decodes a file's cell. Take `version` from the cell's type script, with `findDeployment`.
 * @throws {StowageError} `INVALID_CELL_DATA`, naming the field.
 */
export function decodeCellData(
  bytes: Uint8Array,
  version: Version,
  { lenient }: DecodeOptions = {},
): CellData {
  checkChoice('version', version, VERSIONS);
  const whole = new Molecule(checkBytes('the cell data', bytes), 'INVALID_CELL_DATA', 'the cell data');
  const linked = version === 3 ? undefined : whole.table([...COMMON_FIELDS, 'backlinks'], lenient);
  const { indexes, checksum, contentType, filename } = linked ?? whole.table(COMMON_FIELDS, lenient);
  return {
    indexes: version === 1 && indexes.bytes.length === 0 ? [] : decodeIndexes(indexes, version),
    checksum: checksum.u32(),
    contentType: new Uint8Array(contentType.fixvec(1)),
    filename: new Uint8Array(filename.fixvec(1)),
    backlinks: (linked?.backlinks.dynvec() ?? []).map((item) => {
      const link = item.table(['indexes', 'checksum', 'txHash'], lenient);
      return {
        txHash: toHex(link.txHash.fixed(32)),
        indexes: decodeIndexes(link.indexes, version),
        checksum: link.checksum.u32(),
      };
    }),
  };
}

/** The backlink to the state that the transaction `txHash` gave a cell. */
export function linkTo(txHash: string, { indexes, checksum }: CellData): BackLink {
  return { txHash, indexes, checksum };
}

/** Whether `file` has the backlinks of `old`, and then one to `old` itself. */
export function addsLink(file: CellData, old: State): boolean {
  return sameLinks(file.backlinks, [...old.backlinks, linkTo(old.txHash, old)]);
}

export function sameIndexes(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((index, i) => index === b[i]);
}

export function sameLinks(a: readonly BackLink[], b: readonly BackLink[]): boolean {
  return (
    a.length === b.length &&
    a.every((link, i) => {
      const other = b[i] as BackLink;
      return (
        link.txHash === other.txHash &&
        link.checksum === other.checksum &&
        sameIndexes(link.indexes, other.indexes)
      );
    })
  );
}

function encodeIndexes(indexes: readonly number[], version: Version): Uint8Array {
  if (version === 2) {
    const vector = new Uint8Array(4 + 4 * indexes.length);
    putU32(vector, 0, indexes.length);
    for (const [i, index] of indexes.entries()) putU32(vector, 4 + 4 * i, index, 'a witness index');
    return vector;
  }
  if (indexes.length === 1) return encodeU32(indexes[0] as number, 'a witness index');
  throw new StowageError('INVALID_ARGUMENT', `version ${version} holds one index, got ${indexes.length}`);
}

function decodeIndexes(field: Molecule, version: Version): number[] {
  if (version !== 2) return [field.u32()];
  const items = field.fixvec(4);
  const indexes: number[] = [];
  for (let at = 0; at < items.length; at += 4) indexes.push(u32At(items, at));
  return indexes;
}
