// Runs in every runtime and in browsers, against the installed package. The node and provider say yes to everything.
import { computeChecksums, readEntry } from '@x/gf-bundle';
import { createSigner, planPublish } from '@x/greenfield';

const { address, signTypedData, signMessage } = createSigner('11'.repeat(32));
const shards = { max_segment_size: '16777216', redundant_data_chunk_num: 4, redundant_parity_chunk_num: 2 };
const rent = { reserve_time: '15552000', validator_tax_rate: '0.010000000000000000' };
const bucket = { owner: address, payment_address: address, charged_read_quota: '0', visibility: '' };
const REPLY = {
  block: { header: { chain_id: 'greenfield_1017-1', time: new Date().toISOString() } },
  params: { max_payload_size: '34359738368', versioned_params: { ...shards, ...rent } },
  bucket_info: { ...bucket, global_virtual_group_family_id: 1 },
  global_virtual_group_family: { primary_sp_id: 1 },
  sps: [{ id: 1, operator_address: address, endpoint: 'http://127.0.0.1:2', status: 'STATUS_IN_SERVICE' }],
  amount: '1',
  account: { account_number: '1', sequence: '0' },
  ...{ bank_balance: '1000000000000000', dynamic_balance: '0', change_rate: '0' },
  gas_info: { gas_used: '1200', min_gas_price: '5000000000BNB' },
  tx_response: { code: 0, raw_log: '' },
};

export async function roundTrip(content) {
  let uploaded;
  async function fetch(url, { method, body }) {
    if (method === 'PUT') uploaded = new Blob([body]);
    if (url.includes(':2/'))
      return new Response('<ReadQuotaSize>999999999<ReadConsumedSize>0<SPFreeReadQuotaSize>0<Id>1<');
    if (!url.includes('head_object')) return Response.json(REPLY);
    if (uploaded === undefined) return Response.json({ code: 2, message: 'No such object' }, { status: 500 });
    const checksums = (await computeChecksums(uploaded)).checksums.map((sum) =>
      btoa(String.fromCharCode(...sum)),
    );
    const object = {
      ...bucket,
      id: '1',
      payload_size: `${uploaded.size}`,
      object_status: 'OBJECT_STATUS_SEALED',
    };
    return Response.json({ object_info: { ...object, checksums } });
  }
  const options = {
    rpc: 'http://127.0.0.1:1',
    bucket: 'demo',
    fetch,
    signer: { address, signTypedData, signMessage },
  };
  const plan = await planPublish({ name: 'a', files: [{ name: 'content', content }] }, options);
  const { transaction } = await plan.publish();
  const read = [];
  await readEntry(uploaded, 'content', (chunk) => read.push(chunk));
  return { id: transaction, backend: 'js', read };
}
