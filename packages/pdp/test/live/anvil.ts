/** Deploys the real contracts on anvil, in the state in which the mock chain starts. @module */
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as evm from '../support/evm.ts';

const { CONTRACTS, USDFC, callData, encode, quantity } = evm;
const DEPLOYER = `0x${'d0'.repeat(20)}`;
/** Filecoin's precompiles that call an actor. The stub returns three zero words, which means success. */
const CALL_ACTOR = ['03', '05'].map((last) => `0xfe${'00'.repeat(18)}${last}`);
const RETURN_ZEROS = '0x60606000f3';
const IMPLEMENTATION_SLOT = '0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc';

/** @param url where the providers will be found. */
export async function startAnvil(url, folder = process.env.STOWAGE_TEST_PDP) {
  const flags = ['--port', '0', '--host', '127.0.0.1', '--chain-id', `${evm.CHAIN_ID}`, '--auto-impersonate'];
  const anvil = spawn(process.env.STOWAGE_TEST_ANVIL ?? 'anvil', [...flags, '--gas-limit', '1000000000']);
  const port = await new Promise((resolve, reject) => {
    anvil.on('error', reject).on('exit', () => reject(new Error('anvil has ended')));
    anvil.stdout.on('data', (chunk) => {
      const [, found] = /Listening on 127\.0\.0\.1:(\d+)/.exec(chunk) ?? [];
      if (found) resolve(found);
    });
  });

  async function ask(method, params) {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    const headers = { 'content-type': 'application/json' };
    const { result, error } = await (
      await fetch(`http://127.0.0.1:${port}`, { method: 'POST', headers, body })
    ).json();
    return error === undefined ? { result } : { error };
  }

  /** anvil mines a moment after it has answered. Waiting for that makes every run number its blocks alike. */
  async function answer(method, params) {
    const reply = await ask(method, params);
    const isSent = /^eth_send/.test(method) && reply.result;
    while (isSent && (await ask('eth_getTransactionReceipt', [reply.result])).result === null);
    return reply;
  }

  const chain = evm.clientOf(answer);
  try {
    await deploy(chain, folder, url);
  } catch (error) {
    anvil.kill();
    throw error;
  }
  let snapshot = await chain.rpc('evm_snapshot');
  return {
    answer,
    stop: () => anvil.kill(),
    async reset() {
      await chain.rpc('evm_revert', snapshot);
      snapshot = await chain.rpc('evm_snapshot');
    },
  };
}

async function deploy({ rpc, send, mine, height }, folder, url) {
  const libraries = {};
  async function create(name, types, ...args) {
    const { object, linkReferences = {} } = JSON.parse(
      readFileSync(join(folder, `${name}.json`), 'utf8'),
    ).bytecode;
    let code = object.slice(2);
    for (const [library, places] of Object.values(linkReferences).flatMap(Object.entries)) {
      for (const { start } of places)
        code = code.slice(0, 2 * start) + libraries[library].slice(2) + code.slice(2 * start + 40);
    }
    const hash = await send(DEPLOYER, undefined, `0x${code}${types ? encode(types, ...args).slice(2) : ''}`);
    return (await rpc('eth_getTransactionReceipt', hash)).contractAddress;
  }
  const behindProxy = (address) =>
    create('ERC1967Proxy', 'address,bytes', address, evm.fromHex(callData('initialize()')));

  for (const address of [DEPLOYER, ...evm.PROVIDER_IDS.map(evm.addressOf)])
    await rpc('anvil_setBalance', address, quantity(1000n * USDFC));
  await rpc('anvil_setBalance', evm.PAYER, quantity(evm.START_BALANCE));
  for (const address of CALL_ACTOR) await rpc('anvil_setCode', address, RETURN_ZEROS);
  const { warmStorage } = CONTRACTS;
  const token = await create('Token');
  const verifier = await behindProxy(await create('PDPVerifier', 'uint64,uint256', 1n, 10n));
  const payments = await create('FilecoinPayV1');
  const registry = await behindProxy(await create('ServiceProviderRegistry', 'uint64', 1n));
  const view = await create('FilecoinWarmStorageServiceStateView', 'address', warmStorage);
  const deployed = JSON.stringify({ warmStorage, token, verifier, payments, registry, view });
  if (deployed !== JSON.stringify(CONTRACTS))
    throw new Error(`the mock has other addresses than ${deployed}`);

  for (const name of ['Rails', 'SignatureVerificationLib']) libraries[name] = await create(name);
  const parts = [verifier, payments, token, DEPLOYER, registry, await create('SessionKeyRegistry'), 1n];
  const service = await create('FilecoinWarmStorageService', `${'address,'.repeat(6)}uint64`, ...parts);
  // A copy of a proxy, so that the service has its address on Calibration.
  await rpc('anvil_setCode', warmStorage, await rpc('eth_getCode', verifier, 'latest'));
  await rpc('anvil_setStorageAt', warmStorage, IMPLEMENTATION_SLOT, encode('address', service));
  await send(
    DEPLOYER,
    warmStorage,
    callData('initialize(uint64,uint256,address)', BigInt(evm.PROVING_PERIOD), 20n, DEPLOYER),
  );
  await send(DEPLOYER, warmStorage, callData('setViewContract(address)', view));
  await send(DEPLOYER, token, callData('transfer(address,uint256)', evm.PAYER, evm.START_BALANCE));
  for (const id of evm.PROVIDER_IDS) {
    const { keys, values } = evm.capabilitiesOf(`${url}/p${id}`);
    const signature = 'registerProvider(address,string,string,uint8,string[],bytes[])';
    await send(
      evm.addressOf(id),
      registry,
      callData(signature, evm.payeeOf(id), `sp${id}`, '', 0n, keys, values),
      5n * USDFC,
    );
  }
  for (const id of evm.APPROVED_IDS)
    await send(DEPLOYER, warmStorage, callData('addApprovedProvider(uint256)', BigInt(id)));
  await mine(evm.START_HEIGHT - (await height()));
}
