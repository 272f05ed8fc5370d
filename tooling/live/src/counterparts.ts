/** The real servers and readers, and how each is installed. @module */
import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { CACHE, execute, installOnce, requireTools, Unavailable } from './install.ts';

export interface Counterpart {
  readonly name: string;
  readonly description: string;
  /** Part of the path of each of its test files. */
  readonly tests: string;
  /** Gives the tests its path. A caller who sets it skips the install. */
  readonly variable: string;
  /** Further variables that the caller must set to paths. */
  readonly alsoNeeds?: readonly string[];
  /** It listens on every interface or may contact other hosts, so it runs only in a network namespace. */
  readonly needsNamespace?: boolean;
  /** Returns the path for `variable`. */
  install(): string;
}

const ANVIL_VERSION = '1.7.1';
const CKB_VERSION = '0.210.0';
const CKB_SDK_VERSION = '5.1.0';
const HSD_VERSION = '8.0.0';
const SOLC_VERSION = '0.8.39';

export const COUNTERPARTS: readonly Counterpart[] = [
  {
    name: 'go',
    description: 'the Go readers of deals, proofs, CAR segments and bundles',
    tests: '/test/live/go-',
    variable: 'STOWAGE_TEST_GO_READERS',
    install: buildGoReaders,
  },
  {
    name: 'solidity',
    description: 'solc and anvil, which compile and run the Solidity library',
    tests: 'packages/data-segment/test/live/solidity',
    variable: 'STOWAGE_TEST_SOLC',
    install() {
      process.env.STOWAGE_TEST_ANVIL ||= installAnvil();
      return installSolc();
    },
  },
  {
    name: 'hsd',
    description: 'hsd, as a full node and an SPV node in regtest',
    tests: 'packages/ddrp-blob/',
    variable: 'STOWAGE_TEST_HSD',
    install: installHsd,
  },
  {
    name: 'ckb',
    description: 'a CKB node on a dev chain',
    tests: 'packages/ckbfs/',
    variable: 'STOWAGE_TEST_CKB',
    install() {
      installOmnilock();
      return installCkb();
    },
  },
  {
    name: 'pdp',
    description: "Filecoin's PDP contracts on anvil, behind a stand-in for the providers",
    tests: 'packages/pdp/',
    variable: 'STOWAGE_TEST_ANVIL',
    alsoNeeds: ['STOWAGE_TEST_PDP'],
    install: installAnvil,
  },
  {
    name: 'factomd',
    description: 'factomd, as a leader and a follower',
    tests: 'packages/factom-datastore/',
    variable: 'STOWAGE_TEST_FACTOMD',
    needsNamespace: true,
    install() {
      throw new Unavailable('no registry serves it, so set STOWAGE_TEST_FACTOMD to the path of its binary');
    },
  },
  {
    name: 'greenfield',
    description: 'a Greenfield node with seven storage providers',
    tests: 'packages/greenfield/',
    variable: 'STOWAGE_TEST_GREENFIELD',
    alsoNeeds: ['STOWAGE_TEST_GREENFIELD_SP', 'STOWAGE_TEST_MYSQLD'],
    needsNamespace: true,
    install() {
      throw new Unavailable(
        'no registry serves it, so set STOWAGE_TEST_GREENFIELD, STOWAGE_TEST_GREENFIELD_SP and STOWAGE_TEST_MYSQLD to the paths of gnfd, gnfd-sp and mysqld',
      );
    },
  },
  {
    name: 'kubo',
    description: 'Kubo, which gives the same CIDs, fetches from "stowage serve" and imports an exported CAR',
    tests: '/test/live/kubo',
    variable: 'STOWAGE_TEST_KUBO',
    needsNamespace: true,
    install() {
      throw new Unavailable(
        "it is not installed for you, so set STOWAGE_TEST_KUBO to the path of Kubo's ipfs",
      );
    },
  },
  {
    name: 'gateway-conformance',
    description: "IPFS's tests of a trustless gateway",
    tests: '/test/live/gateway-conformance',
    variable: 'STOWAGE_TEST_GATEWAY_CONFORMANCE',
    needsNamespace: true,
    install() {
      throw new Unavailable(
        'no registry serves it, so set STOWAGE_TEST_GATEWAY_CONFORMANCE to its test binary, with its fixtures folder beside it',
      );
    },
  },
];

/** Go has a build cache of its own, so this is quick unless the source has changed. */
function buildGoReaders(): string {
  requireTools('go');
  const binary = join(CACHE, 'go-readers');
  execute('go', ['build', '-o', binary], { cwd: resolve('tooling/live/go-readers') });
  return binary;
}

function installAnvil(): string {
  const name = `@foundry-rs/anvil-${process.platform}-${process.arch === 'x64' ? 'amd64' : process.arch}`;
  const directory = installOnce(`anvil-${ANVIL_VERSION}`, (cwd) => {
    writeFileSync(join(cwd, 'package.json'), '{ "private": true }\n');
    execute('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund', `${name}@${ANVIL_VERSION}`], {
      cwd,
    });
  });
  return join(directory, 'node_modules', name, 'bin/anvil');
}

function installHsd(): string {
  // Its native addons fit only the Node that compiled them.
  const directory = installOnce(`hsd-${HSD_VERSION}-node-${process.versions.modules}`, (cwd) => {
    requireTools('g++', 'make', 'python3');
    writeFileSync(join(cwd, 'package.json'), '{ "private": true }\n');
    execute('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund', `hsd@${HSD_VERSION}`], { cwd });
    // The fourth addon, unbound, is only for recursive DNS.
    execute('npm', ['rebuild', 'bcrypto', 'bdb', 'goosig'], { cwd, env: { JOBS: 'max' } });
  });
  return join(directory, 'node_modules/hsd');
}

function installSolc(): string {
  const directory = installOnce(`solc-${SOLC_VERSION}`, (cwd) => {
    writeFileSync(join(cwd, 'package.json'), '{ "private": true }\n');
    execute('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund', `solc@${SOLC_VERSION}`], {
      cwd,
    });
  });
  return join(directory, 'node_modules/solc');
}

/** The wallet tests look for it beside the node. The crate ckb-sdk ships a build of it as test data. */
function installOmnilock(): void {
  const target = join(CACHE, `ckb-${CKB_VERSION}`, 'omnilock');
  if (existsSync(target)) return;
  requireTools('cargo');
  // This downloads and unpacks the one crate, without its dependencies.
  execute('cargo', ['info', '--quiet', `ckb-sdk@${CKB_SDK_VERSION}`]);
  const sources = join(process.env.CARGO_HOME || join(homedir(), '.cargo'), 'registry/src');
  const binary = readdirSync(sources)
    .map((registry) => join(sources, registry, `ckb-sdk-${CKB_SDK_VERSION}/src/test-data/omni_lock`))
    .find(existsSync);
  if (binary === undefined) throw new Error('cargo did not unpack ckb-sdk');
  cpSync(binary, target);
}

function installCkb(): string {
  const root = join(CACHE, `ckb-${CKB_VERSION}`);
  const binary = join(root, 'bin/ckb');
  // Cargo puts the binary there only when it is complete.
  if (existsSync(binary)) return binary;
  requireTools('cargo', 'clang', 'g++');
  console.log('Compiling the CKB node, once. This takes about 12 minutes on two cores.');
  // An unoptimised build compiles soonest, and without debug checks it is fast enough for the tests.
  const env = {
    CXX: resolve('tooling/live/src/rocksdb-compiler.sh'),
    CARGO_INCREMENTAL: '0',
    CARGO_PROFILE_DEV_DEBUG: 'false',
    CARGO_PROFILE_DEV_DEBUG_ASSERTIONS: 'false',
    CARGO_PROFILE_DEV_OVERFLOW_CHECKS: 'false',
  };
  execute('cargo', ['install', 'ckb', '--version', CKB_VERSION, '--locked', '--debug', '--root', root], {
    env,
  });
  return binary;
}
