/** Identifies a node's chain, and fetches block headers. Both work with a light client too. @module */
import type { Header } from '@ckb-lumos/base';
import { type AbortOptions, type Field, StowageError } from '@x/primitives';
import { LOCAL } from '../../format/local-network.ts';
import { depGroup, KNOWN_SCRIPTS, MAINNET, type Network, TESTNET } from '../../format/networks.ts';
import type { Connection } from './connection.ts';
import { readChoice, readHash, readHeader } from './wire.ts';

/** How many times to ask for a header that the node says it lacks. The node or its peers may be behind. */
const TRIES_IF_MISSING = 3;

export async function identifyNetwork(
  { call, callIfPresent }: Connection,
  expected: Network | undefined,
  options: AbortOptions,
): Promise<Network> {
  const listed = await callIfPresent('get_block_hash', ['0x0'], options);
  // A light client has no `get_block_hash`, but it does serve the genesis block.
  const kept = listed === undefined ? await call('get_genesis_block', [], options) : undefined;
  const genesisHash = readHash(listed ?? (kept as Field).get('header').get('hash'));
  const known = (expected ? [expected] : [MAINNET, TESTNET, LOCAL]).find(
    (network) => network.genesisHash === genesisHash,
  );
  if (known !== undefined) return known;
  if (expected !== undefined) {
    throw new StowageError(
      'WRONG_NETWORK',
      `${expected.name} starts with block ${expected.genesisHash}, but the node's chain with ${genesisHash}`,
    );
  }
  // On every chain, the second transaction of the first block holds the default lock's dep group.
  const genesis = (kept ?? (await callIfPresent('get_block_by_number', ['0x0'], options)))?.optional;
  const depGroups = genesis?.get('transactions').list()[1];
  return {
    name: 'an unknown chain',
    genesisHash,
    addressPrefix: 'ckt',
    lockDeps: depGroups === undefined ? [] : depGroup(readHash(depGroups.get('hash'))),
    deployments: KNOWN_SCRIPTS,
  };
}

export async function fetchHeader(
  { call, callIfPresent, pause, timeout }: Connection,
  blockHash: string,
  options: AbortOptions,
): Promise<Header | undefined> {
  const deadline = performance.now() + timeout;
  for (let misses = 0; misses < TRIES_IF_MISSING; await pause(options)) {
    const header = (await call('get_header', [blockHash], options)).optional;
    if (header !== undefined) return readHeader(header);
    // A light client knows a header only after it has been told to fetch it from its peers.
    const fetched = await callIfPresent('fetch_header', [blockHash], options);
    const status =
      fetched && readChoice(fetched.get('status'), ['fetched', 'fetching', 'added', 'not_found']);
    if (status === 'fetched') return readHeader((fetched as Field).get('data'));
    if (status === undefined || status === 'not_found') misses++;
    else if (performance.now() > deadline)
      throw new StowageError(
        'TIMEOUT',
        `the light client has not fetched header ${blockHash} in ${timeout} ms`,
      );
  }
  return undefined;
}
