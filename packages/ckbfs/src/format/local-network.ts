/** The network of every local ledger. Its first block never changes, so stored ledgers stay valid. @module */
import { codeDep, GENESIS_TRANSACTION, KNOWN_SCRIPTS, type Network } from './networks.ts';

/** Its cell deps are empty cells, because a ledger runs no programs and applies their rules itself. */
export const LOCAL: Network = {
  name: 'local',
  genesisHash: '0xdde28c8c36561d65d79958a2b4f0b2df8738cbd790b87e138819f535ba669386',
  addressPrefix: 'ckt',
  lockDeps: [codeDep(GENESIS_TRANSACTION, 0)],
  deployments: KNOWN_SCRIPTS.map((known) => ({
    ...known,
    // As many deps as on a real network, so that sizes and fees are the same.
    cellDeps: (known.scripts === 'own' ? [4, 5] : [known.version]).map((index) =>
      codeDep(GENESIS_TRANSACTION, index),
    ),
  })),
};
