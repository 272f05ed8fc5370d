// Prints the transactions that the Greenfield SDK signs for the case in the first argument. It opens no connection.
require('node:net').Socket.prototype.connect = () => process.exit(9);
const sdk = require('@bnb-chain/greenfield-js-sdk');

const { key, owner, provider, name, size, checksums, accountNumber, sequence } = JSON.parse(process.argv[2]);
const client = sdk.Client.create('http://127.0.0.1:1', '1017');
const replace = (instance, methods) => Object.assign(Object.getPrototypeOf(instance), methods);
replace(client.account, { getAccount: async () => ({ address: owner, accountNumber, sequence }) });
replace(client.txClient, { broadcastRawTx: (bytes) => console.log(Buffer.from(bytes).toString('hex')) });
replace(client.sp, { getStorageProviderByOperatorAddress: async () => ({ storageProvider: { id: 1 } }) });
replace(client.virtualGroup, {
  getSpOptimalGlobalVirtualGroupFamily: async () => ({ globalVirtualGroupFamilyId: 7 }),
});

async function main() {
  const object = { bucketName: 'demo', objectName: name };
  const bucket = await client.bucket.createBucket({
    creator: owner,
    bucketName: 'demo',
    visibility: sdk.VisibilityType.VISIBILITY_TYPE_PRIVATE,
    paymentAddress: owner,
    primarySpAddress: provider,
    chargedReadQuota: sdk.Long.fromNumber(size),
  });
  const creation = await client.object.createObject({
    ...object,
    creator: owner,
    contentType: 'bundle',
    visibility: sdk.VisibilityType.VISIBILITY_TYPE_PUBLIC_READ,
    redundancyType: sdk.RedundancyType.REDUNDANCY_EC_TYPE,
    payloadSize: sdk.Long.fromNumber(size),
    expectChecksums: checksums.map((checksum) => Buffer.from(checksum, 'hex')),
  });
  const transactions = [
    await client.txClient.multiTx([bucket, creation]),
    await client.object.cancelCreateObject({ ...object, operator: owner }),
    await client.object.deleteObject({ ...object, operator: owner }),
  ];
  const fee = { denom: 'BNB', gasLimit: 3600, gasPrice: '5000000000', payer: owner, granter: '' };
  for (const transaction of transactions) await transaction.broadcast({ ...fee, privateKey: `0x${key}` });
}
main();
