/** What the table of formats knows of each one. @module */
import type { createProviderRoute } from '@x/car-deal/provider';
import type { FileLookup } from '@x/ckbfs';
import type { PiecePool } from '@x/data-segment';
import {
  type AbortOptions,
  type ByteSource,
  type Files,
  StowageError,
  type WorkOptions,
} from '@x/primitives';
import type { HttpSourceOptions } from '@x/primitives/http';
import type { Finding } from './finding.ts';
import type { Scratch } from './scratch.ts';

/** A protocol, by the name of its package. */
export type Protocol = 'data-segment' | 'gf-bundle' | 'ckbfs' | 'factom-datastore' | 'ddrp-blob';

/** Options of `openFiles`. Those of HTTP apply to URLs and to `rpc`. */
export interface OpenFilesOptions extends Omit<HttpSourceOptions, 'size'> {
  /**
   * An identifier from a source that you trust, to check the files against: a deal's PieceCID, the root CID of a
   * deal or a CAR, a Factom chain ID, or the public key of a blob store's owner, in hex.
   */
  readonly trusted?: string | undefined;
  /** The node that has the files of a `pdp://` or `ckbfs://` URI, or of a Factom chain ID. */
  readonly rpc?: string | undefined;
  /** A local ledger, or any other lookup of CKBFS files, to use in place of `rpc`. */
  readonly ledger?: FileLookup | undefined;
  /** Threads that hash the blocks of a deal or a CAR, from `createPiecePool`. */
  readonly pool?: PiecePool | undefined;
  /** Opens some parts of a split bundle without the others, and lists a deal's damaged folder as `missing`. */
  readonly partial?: boolean | undefined;
  /**
   * Opens the bundle, deal or CAR that the source holds as a file, or as the files of a set. If it holds other
   * files too, give the names of those to open. `trusted` still applies to the source.
   */
  readonly unpack?: boolean | readonly string[] | undefined;
}

/** `Files`, and the requests that their network's own servers answer. */
export interface OpenedFiles extends Files {
  /** Makes a route for @x/gateway. A deal has `/piece/CID` and `/ipfs/CID`, and a plain CAR has the second. */
  createRoute?(
    options: Parameters<typeof createProviderRoute>[1],
  ): Promise<ReturnType<typeof createProviderRoute>>;
}

export interface Format {
  /** Recognises a container by its index. */
  recognise?(source: ByteSource, options: AbortOptions): Promise<Finding | undefined>;
  /** Opens containers, the first of which it has recognised. */
  open?(sources: readonly ByteSource[], options: OpenFilesOptions): Promise<OpenedFiles>;
  /** How to tell a damaged container of this format from an ordinary file. */
  readonly lookalike?: {
    readonly noun: string;
    readonly extension: string;
    /** Throws why the source does not open, if it has the extension or its bytes suggest this format. */
    check(source: ByteSource, hasExtension: boolean, options: AbortOptions): Promise<void>;
  };
  /** Matches text that names files of this format on a network. */
  readonly address?: RegExp;
  openAddresses?(addresses: readonly string[], options: OpenFilesOptions): Promise<OpenedFiles>;
  /** Its row in a comparison. */
  readonly trial?: {
    readonly protocol: Protocol;
    readonly network: string;
    readonly partName: string;
    /** Writes one file, offline and with the protocol's defaults, and opens what it wrote. */
    layOut(trial: Trial): Promise<Layout & { readonly files: Files }>;
  };
}

export interface Trial extends WorkOptions {
  readonly name: string;
  readonly source: ByteSource;
  readonly scratch: Scratch;
}

/** What a file comes to on one network. */
export interface Layout {
  /** What the network would know the file by. */
  readonly id: string;
  readonly parts: number;
  readonly storedSize: number;
  /** In the network's smallest unit. It is `null` where the protocol does not fix the price. */
  readonly cost: { readonly amount: bigint; readonly unit: string } | null;
  /** The size that rent is charged on, where a network has a minimum. */
  readonly chargedSize?: number;
}

/** Returns the one source of a format that has no sets. */
export function onlyOne<T>(sources: readonly T[], what: string): T {
  if (sources.length === 1) return sources[0] as T;
  throw new StowageError('INVALID_ARGUMENT', `give only one ${what} at a time`);
}

/** An identifier that cannot be checked must not be ignored, because the caller would take the result as checked. */
export function refuseTrusted({ trusted }: OpenFilesOptions, what: string): void {
  if (trusted !== undefined)
    throw new StowageError('INVALID_ARGUMENT', `${what} cannot be checked against an identifier`);
}

export function requireRpc({ rpc }: OpenFilesOptions, what: string): string {
  if (rpc !== undefined) return rpc;
  throw new StowageError('INVALID_ARGUMENT', `rpc must be given, to read ${what}`, {
    details: { argument: 'rpc' },
  });
}
