/**
 * Where the CKBFS scripts are on each network. The "deployed" scripts are the public ones, from
 * code-monad/ckbfs.
 * @module
 */
import type { CellDep, Script } from '@ckb-lumos/base';
import { HASHER_HASH, TYPE_SCRIPT_HASH } from '../gen/script-hashes.ts';
import type { Version } from './cell-data.ts';
import { hexNumber, parseHash } from './hex.ts';

/** The two on-chain programs that guard files: a type script, and the hasher with which it checks their checksums. */
export interface Deployment {
  readonly version: Version;
  /** `own` are this package's programs; `deployed` are those that other CKBFS software knows. */
  readonly scripts: 'deployed' | 'own';
  readonly codeHash: string;
  /** What a cell has as its code hash instead, if it refers to the script with the hash type `type`. */
  readonly typeHash?: string | undefined;
  readonly hasherHash: string;
  /** The cell deps that a transaction needs for both programs. Without any, files can be read but not written. */
  readonly cellDeps: readonly CellDep[];
}

/** Describes a CKB chain: how to recognise it, and where its scripts are. */
export interface Network {
  readonly name: string;
  readonly genesisHash: string;
  readonly addressPrefix: 'ckb' | 'ckt';
  /** The cell deps that a transaction needs for the default lock. */
  readonly lockDeps: readonly CellDep[];
  readonly deployments: readonly Deployment[];
}

type Programs = Omit<Deployment, 'cellDeps'>;

const V1: Programs = {
  version: 1,
  scripts: 'deployed',
  codeHash: '0xe8905ad29a02cf8befa9c258f4f941773839a618d75a64afc22059de9413f712',
  hasherHash: '0x8af42cd329cf1bcffb4c73b48252e99cb32346fdbc1cdaa5ae1d000232d47e84',
};
const V2: Programs = {
  version: 2,
  scripts: 'deployed',
  codeHash: '0x31e6376287d223b8c0410d562fb422f04d1d617b2947596a14c3d2efb7218d3a',
  hasherHash: '0x2138683f76944437c0c643664120d620bdb5858dd6c9d1d156805e279c2c536f',
};
const V3: Programs = {
  version: 3,
  scripts: 'deployed',
  codeHash: '0xb5d13ffe0547c78021c01fe24dce2e959a1ed8edbca3cb93dd2e9f57fb56d695',
  hasherHash: '0xbd944c8c5aa127270b591d50ab899c9a2a3e4429300db4ea3d7523aa592c1db1',
};
const OWN: Programs = { version: 2, scripts: 'own', codeHash: TYPE_SCRIPT_HASH, hasherHash: HASHER_HASH };

/** The first transaction of every local ledger, which stands in for the scripts there. */
export const GENESIS_TRANSACTION = '0xd1ebf31c5638ff339acadee2295dd91bccc3ce349f479f9edabe023336ce75e5';

/** Every script that this package knows, on no network in particular. */
export const KNOWN_SCRIPTS: readonly Deployment[] = [V1, V2, V3, OWN].map((known) => ({
  ...known,
  cellDeps: [],
}));

/** CKB's main network, with the public CKBFS scripts of versions 2 and 3. */
export const MAINNET: Network = {
  name: 'mainnet',
  genesisHash: '0x92b197aa1fba0f63633922c61c92375c9c074a93e85963554f5499fe1450d0e5',
  addressPrefix: 'ckb',
  lockDeps: depGroup('0x71a7ba8fc96349fea0ed3a5c47992e3b4084b031a42264a018e0072e8172e46c'),
  deployments: [
    {
      ...V2,
      typeHash: '0xfd2058c9a0c0183354cf637e25d2707ffa9bb6fa2ba9b29f4ebc6be3e54ad7eb',
      cellDeps: depGroup('0xfab07962ed7178ed88d450774e2a6ecd50bae856bdb9b692980be8c5147d1bfa'),
    },
    {
      ...V3,
      typeHash: '0xcc5411e8b70e551d7a3dd806256533cff6bc12118b48dd7b2d5d2292c3651add',
      cellDeps: depGroup('0x03deba7f8206c81981d6f6a2d61b67dde75b4df91cbcfaf2e2fb041ba50c4719'),
    },
    { ...OWN, cellDeps: [] },
  ],
};

/** CKB's public test network, with the public CKBFS scripts of versions 1, 2 and 3. */
export const TESTNET: Network = {
  name: 'testnet',
  genesisHash: '0x10639e0895502b5688a6be8cf69460d76541bfa4821629d86d62ba0aae3f9606',
  addressPrefix: 'ckt',
  lockDeps: depGroup('0xf8de3bb47d055cdf460d93a2a6e1b05f7432f9777c8c474abf4eec1d4aee5d37'),
  deployments: [
    {
      ...V1,
      typeHash: '0x88ef4d436af35684a27edda0d44dd8771318330285f90f02d13606e095aea86f',
      cellDeps: depGroup('0xc8fd44aba36f0c4b37536b6c7ea3b88df65fa97e02f77cd33b9bf20bf241a09b'),
    },
    {
      ...V2,
      typeHash: '0x7c6dcab8268201f064dc8676b5eafa60ca2569e5c6209dcbab0eb64a9cb3aaa3',
      cellDeps: depGroup('0x469af0d961dcaaedd872968a9388b546717a6ccfa47b3165b3f9c981e9d66aaa'),
    },
    {
      ...V3,
      typeHash: '0xaebf5a7b541da9603c2066a9768d3d18fea2e7f3c1943821611545155fecc671',
      cellDeps: depGroup('0x47cfa8d554cccffe7796f93b58437269de1f98f029d0a52b6b146381f3e95e61'),
    },
    { ...OWN, cellDeps: [] },
  ],
};

/** Returns `network` with this package's scripts, which `deployScripts` put in the transaction `txHash`. */
export function withOwnScripts(network: Network, txHash: string): Network {
  const cellDeps = [0, 1].map((index) => codeDep(parseHash(txHash, "the scripts' transaction"), index));
  const others = network.deployments.filter(({ codeHash }) => codeHash !== OWN.codeHash);
  return { ...network, deployments: [...others, { ...OWN, cellDeps }] };
}

/** Finds the deployment that a type script belongs to. It returns nothing for a cell that is not a CKBFS file. */
export function findDeployment(
  deployments: readonly Deployment[],
  type: Script | undefined,
): Deployment | undefined {
  if (!type) return undefined;
  return deployments.find(
    ({ codeHash, typeHash }) => type.codeHash === (type.hashType === 'type' ? typeHash : codeHash),
  );
}

/** Whether a cell of type `origin` may be forked into one of type `fork`: see onchain/type-script.c. */
export function isForkable(origin: Script, fork: Script): boolean {
  const isSameCode = origin.codeHash === fork.codeHash && origin.hashType === fork.hashType;
  const isDeployedV2 = origin.codeHash === V2.codeHash && origin.hashType === 'data1';
  return (isSameCode || isDeployedV2) && origin.args.slice(66) === fork.args.slice(66);
}

export function codeDep(txHash: string, index: number): CellDep {
  return { outPoint: { txHash, index: hexNumber(index) }, depType: 'code' };
}

export function depGroup(txHash: string): CellDep[] {
  return [{ outPoint: { txHash, index: '0x0' }, depType: 'depGroup' }];
}
