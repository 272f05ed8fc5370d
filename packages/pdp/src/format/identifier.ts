/**
 * The identifier of a publication, and the nonces that follow from it. The contracts take each nonce once, so a
 * repeated request cannot be charged twice. docs/formats/pdp.md has the layouts.
 * @module
 */

import { type Piece, parsePiece, pieceCid } from '@x/data-segment';
import { type Hex, toHex } from '@x/evm';
import { describeValue, encodeUtf8, StowageError, sha256 } from '@x/primitives';

/** The parts of `pdp://CHAIN/PAYER/PIECECID`. */
export interface Identifier {
  readonly chainId: number;
  /** The address that pays, in lower case. The chain lists data sets only by their payer. */
  readonly payer: Hex;
  /** The only or the last deal. */
  readonly deal: Piece;
}

const IDENTIFIER = /^pdp:\/\/(\d{1,15})\/(0x[0-9a-f]{40})\/(bafkzcib[a-z2-7]+)\/?$/;

/**
 * Reads the identifier that publishing returns.
 * @throws {StowageError} `INVALID_URI`, or `INVALID_CID` for a damaged PieceCID.
 */
export function parseIdentifier(text: string): Identifier {
  const [, chainId, payer, cid] = IDENTIFIER.exec(String(text).trim().toLowerCase()) ?? [];
  if (cid === undefined) {
    const message = `expected an identifier such as pdp://314/0x…/bafkzcib…, got ${describeValue(text)}`;
    throw new StowageError('INVALID_URI', message);
  }
  return { chainId: Number(chainId), payer: payer as Hex, deal: parsePiece(cid) };
}

export function formatIdentifier({ chainId, payer, deal }: Identifier): string {
  return `pdp://${chainId}/${payer}/${pieceCid(deal)}`;
}

/** The top 192 bits of the `clientDataSetId` of each of the publication's data sets. */
export function prefixOf({ deal }: Identifier): bigint {
  return hashText(`stowage-pdp/1/${pieceCid(deal)}`) >> 64n;
}

/** @param generation how many data sets this provider has had for the publication. Their nonces stay used. */
export function clientDataSetIdOf(identifier: Identifier, providerId: number, generation: number): bigint {
  return (prefixOf(identifier) << 64n) | (BigInt(providerId) << 32n) | BigInt(generation);
}

/** The nonce that adds the deal at `position`, counted from 0. */
export function additionNonceOf(clientDataSetId: bigint, position: number): bigint {
  return hashText(`stowage-pdp/1/${clientDataSetId}/${position}`);
}

/** Orders providers the same way in every run, and differently for each publication, which spreads the load. */
export function rankOf(identifier: Identifier, providerId: number): number {
  return Number(BigInt.asUintN(48, hashText(`${prefixOf(identifier)}/${providerId}`)));
}

function hashText(text: string): bigint {
  return BigInt(toHex(sha256(encodeUtf8(text))));
}
