/** What the payer signs (EIP-712), and how a provider is given those signatures. @module */
import { encodeAbi } from '@x/abi';
import { type Hex, type TypedData, toHex } from '@x/evm';
import { parseHex } from '@x/primitives';

export type Domain = {
  readonly name: string;
  readonly version: string;
  readonly chainId: number;
  readonly verifyingContract: Hex;
};

export type Metadata = Readonly<Record<string, string>>;

export interface Creation {
  readonly payer: Hex;
  /** The registry's payee, which can differ from the provider's own address. */
  readonly payee: Hex;
  readonly clientDataSetId: bigint;
  readonly metadata: Metadata;
}

export interface Addition {
  readonly clientDataSetId: bigint;
  readonly nonce: bigint;
  readonly cid: Uint8Array;
  readonly metadata: Metadata;
}

export interface Permit {
  readonly owner: Hex;
  readonly spender: Hex;
  readonly value: bigint;
  readonly nonce: bigint;
  readonly deadline: bigint;
}

/** Signs for the Warm Storage contract. */
export type Sign = (data: Omit<TypedData, 'domain'>) => string | Promise<string>;

const MetadataEntry = struct('string key, string value');

export function warmStorageDomain(chainId: number, verifyingContract: Hex): Domain {
  return { name: 'FilecoinWarmStorageService', version: '1', chainId, verifyingContract };
}

/** The `extraData` that creates a data set and adds its first piece. */
export async function signCreation(sign: Sign, creation: Creation, first: Addition): Promise<Hex> {
  const { payer, payee, clientDataSetId, metadata } = creation;
  const signature = await sign({
    types: {
      CreateDataSet: struct('uint256 clientDataSetId, address payee, MetadataEntry[] metadata'),
      MetadataEntry,
    },
    primaryType: 'CreateDataSet',
    message: { clientDataSetId, payee, metadata: entriesOf(metadata) },
  });
  const values = [
    payer,
    clientDataSetId,
    Object.keys(metadata),
    Object.values(metadata),
    parseHex(signature),
  ];
  const created = encodeAbi('address, uint256, string[], string[], bytes', values);
  return toHex(encodeAbi('bytes, bytes', [created, parseHex(await signAddition(sign, first))]));
}

/** The `extraData` that adds one piece. */
export async function signAddition(sign: Sign, addition: Addition): Promise<Hex> {
  const { clientDataSetId, nonce, cid, metadata } = addition;
  const signature = await sign({
    types: {
      AddPieces: struct(
        'uint256 clientDataSetId, uint256 nonce, Cid[] pieceData, PieceMetadata[] pieceMetadata',
      ),
      Cid: struct('bytes data'),
      PieceMetadata: struct('uint256 pieceIndex, MetadataEntry[] metadata'),
      MetadataEntry,
    },
    primaryType: 'AddPieces',
    message: {
      clientDataSetId,
      nonce,
      pieceData: [{ data: toHex(cid) }],
      pieceMetadata: [{ pieceIndex: 0n, metadata: entriesOf(metadata) }],
    },
  });
  const values = [nonce, [Object.keys(metadata)], [Object.values(metadata)], parseHex(signature)];
  return toHex(encodeAbi('uint256, string[][], string[][], bytes', values));
}

/** The `extraData` with which the provider ends a data set at once. */
export async function signTermination(sign: Sign, dataSetId: bigint): Promise<Hex> {
  const signature = await sign({
    types: { TerminateService: struct('uint256 dataSetId') },
    primaryType: 'TerminateService',
    message: { dataSetId },
  });
  return toHex(encodeAbi('bytes', [parseHex(signature)]));
}

/** Lets `spender` take an amount of a token, once (EIP-2612). */
export function permitData(domain: Domain, permit: Permit): TypedData {
  const Permit = struct('address owner, address spender, uint256 value, uint256 nonce, uint256 deadline');
  return { domain, types: { Permit }, primaryType: 'Permit', message: { ...permit } };
}

function entriesOf(metadata: Metadata): { key: string; value: string }[] {
  return Object.entries(metadata).map(([key, value]) => ({ key, value }));
}

function struct(members: string): TypedData['types'][string] {
  return members.split(', ').map((member) => {
    const [type, name] = member.split(' ') as [string, string];
    return { name, type };
  });
}
