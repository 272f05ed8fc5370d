// Preloaded into the README's scripts. The Greenfield SDK builds and encodes every message, and uploads to
// PROVIDER_URL, by itself. Only its calls to the chain are replaced, by ones that print what would have been sent.
require('./own-servers-only.cjs');
const { createRequire } = require('node:module');
const sdk = require('@bnb-chain/greenfield-js-sdk');

const fromSdk = createRequire(require.resolve('@bnb-chain/greenfield-js-sdk'));
const messages = {
  ...fromSdk('@bnb-chain/greenfield-cosmos-types/greenfield/storage/tx'),
  ...fromSdk('@bnb-chain/greenfield-cosmos-types/cosmos/feegrant/v1beta1/tx'),
};
const print = (type, fields) => console.log(JSON.stringify({ type, ...fields }));
const create = sdk.Client.create;

sdk.Client.create = (url, chainId) => {
  const client = create(url, chainId);
  const replaceMethods = (instance, methods) => Object.assign(Object.getPrototypeOf(instance), methods);
  replaceMethods(client.txClient, {
    multiTx: async ([{ metaTxInfo }]) => ({
      simulate: async () => ({ gasLimit: 1200n, gasPrice: '5000000000' }),
      async broadcast() {
        const type = metaTxInfo.typeUrl.split('.').at(-1);
        print(type, messages[type].toJSON(messages[type].decode(metaTxInfo.msgBytes)));
        return { code: 0, transactionHash: 'ab'.repeat(32) };
      },
    }),
  });
  replaceMethods(client.sp, {
    getSPUrlByBucket: async () => process.env.PROVIDER_URL,
    getStorageProviderByOperatorAddress: async () => ({ storageProvider: { id: 1 } }),
  });
  replaceMethods(client.virtualGroup, {
    getSpOptimalGlobalVirtualGroupFamily: async () => ({ globalVirtualGroupFamilyId: 1 }),
  });
  replaceMethods(client.storage, {
    params: async () => ({ params: { versionedParams: { maxSegmentSize: sdk.Long.fromInt(2 ** 24) } } }),
  });
  return client;
};
