/** A real Greenfield chain of one validator, with seven real providers and their MySQL server. */
import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { networkInterfaces, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { bls12_381 } from '@noble/curves/bls12-381.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { signTyped } from 'micro-eth-signer';
import { encodeTransaction, toTypedData } from '../../src/format/transaction.ts';
import { addressOf, keyOf } from '../support/story.ts';

export const CHAIN_ID = 'greenfield_9000-121';
export const RPC = 'http://127.0.0.1:1317';
/** What each provider lets a bucket download for nothing. Mainnet's give 1 GiB. */
const FREE_QUOTA = 2 ** 20;
const PROVIDERS = [1, 2, 3, 4, 5, 6, 7];
const UPGRADES =
  'Nagqu Pampas Manchurian Hulunbeier HulunbeierPatch Ural Pawnee Serengeti Erdos Veld Mongolian Altai Savanna';
const VARIABLES = ['STOWAGE_TEST_GREENFIELD', 'STOWAGE_TEST_GREENFIELD_SP', 'STOWAGE_TEST_MYSQLD'];
const [NODE, PROVIDER, MYSQLD] = VARIABLES.map((name) =>
  resolve(process.env.INIT_CWD ?? '.', process.env[name] ?? ''),
);
const BNB = 10n ** 18n;

export function reasonToSkip() {
  const missing = VARIABLES.filter((name) => !process.env[name]);
  if (missing.length > 0) return `set ${missing.join(', ')}`;
  if (Object.keys(networkInterfaces()).some((name) => name !== 'lo'))
    return 'it runs only in a network namespace; use pnpm test:live';
}

const sha256 = (data) => createHash('sha256').update(data).digest();
export const providerUrl = (id) => `http://127.0.0.1:${9030 + id}`;
export const query = async (path) => (await fetch(RPC + path)).json();

export async function until(what, check, pause = 250) {
  for (const end = Date.now() + 300_000; Date.now() < end; await sleep(pause)) {
    const value = await check().catch(() => undefined);
    if (value) return value;
  }
  throw new Error(`timed out waiting for ${what}`);
}

export class Network {
  home = mkdtempSync(join(tmpdir(), 'stowage-greenfield-'));
  #children = [];

  /** @param balances wei for each user, by the name that `keyOf` takes. */
  async launch(balances) {
    process.once('exit', () => this.remove());
    await Promise.all([this.#launchChain(balances), this.#launchDatabase()]);
    for (const id of PROVIDERS) this.#launchProvider(id);
    for (const id of PROVIDERS) await until(`provider ${id}`, () => fetch(providerUrl(id)));
    const indexed = `"processed block","height":${await headHeight()}}`;
    await until('the index', async () => readFileSync(join(this.home, 'sp2.log'), 'utf8').includes(indexed));
    // A provider reads the virtual groups every five seconds, and seals nothing before it knows them.
    await sleep(6000);
  }

  remove() {
    for (const child of this.#children) child.kill('SIGKILL');
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  #start(name, program, args) {
    const log = openSync(join(this.home, `${name}.log`), 'a');
    const child = spawn(program, args, { cwd: this.home, stdio: ['ignore', log, log] });
    this.#children.push(child);
    return child;
  }

  async #launchChain(balances) {
    const home = join(this.home, 'chain');
    const edit = (name, change) => {
      const path = join(home, 'config', name);
      writeFileSync(path, change(readFileSync(path, 'utf8')));
    };
    execFileSync(NODE, ['init', 'test', '--chain-id', CHAIN_ID, '--default-denom', 'BNB', '--home', home], {
      stdio: 'ignore',
    });
    const consensusKey = JSON.parse(readFileSync(join(home, 'config/priv_validator_key.json'))).pub_key.value;
    edit('genesis.json', (text) => genesis(text.replaceAll('"stake"', '"BNB"'), consensusKey, balances));
    edit('config.toml', (text) => text.replace(/timeout_commit = .*/, 'timeout_commit = "700ms"'));
    const upgrades = UPGRADES.split(' ').map(
      (name, i) => `\n[[upgrade]]\nname = "${name}"\nheight = ${2 + i}\ninfo = ""\n`,
    );
    edit('app.toml', (text) => text + upgrades.join(''));
    const flags = '--api.enable --api.address tcp://127.0.0.1:1317 --minimum-gas-prices 5000000000BNB';
    this.#start('chain', NODE, ['start', '--home', home, '--log_level', 'error', ...flags.split(' ')]);
    await until('the last upgrade', async () => (await headHeight()) > 2 + upgrades.length);
    // Provider 1 gets no group, so that a client has to pass over it.
    await createVirtualGroup(2);
  }

  async #launchDatabase() {
    const flags = ['--no-defaults', '--user=root', `--datadir=${join(this.home, 'mysql')}`];
    await once(this.#start('mysql', MYSQLD, [...flags, '--initialize-insecure']), 'exit');
    const script = join(this.home, 'init.sql');
    const databases = PROVIDERS.map((id) => `CREATE DATABASE sp${id};\n`);
    writeFileSync(script, `ALTER USER root@localhost IDENTIFIED BY 'test';\n${databases.join('')}`);
    const settings =
      '--bind-address=127.0.0.1 --mysqlx=OFF --skip-log-bin --performance-schema=OFF --max-connections=1000 --innodb-flush-method=nosync --innodb-file-per-table=OFF';
    const socket = join(this.home, 'mysql.sock');
    this.#start('mysql', MYSQLD, [
      ...flags,
      ...settings.split(' '),
      `--init-file=${script}`,
      `--socket=${socket}`,
    ]);
    await until('MySQL', async () =>
      readFileSync(join(this.home, 'mysql.log'), 'utf8').includes('ready for connections'),
    );
  }

  #launchProvider(id) {
    const [config, pieces] = [join(this.home, `sp${id}.toml`), join(this.home, `sp${id}`)];
    mkdirSync(pieces);
    writeFileSync(config, providerConfig(id, pieces));
    this.#start(`sp${id}`, PROVIDER, ['--config', config, '--log.std']);
  }
}

async function headHeight() {
  return Number((await query('/cosmos/base/tendermint/v1beta1/blocks/latest')).block.header.height);
}

function blsOf(name) {
  const secret = sha256(`${name} bls`).fill(0, 0, 1);
  const { longSignatures: bls } = bls12_381;
  const key = Buffer.from(bls.getPublicKey(secret).toBytes());
  const proof = bls.sign(bls.hash(sha256(key), 'BLS_SIG_BLS12381G2_XMD:SHA-256_SSWU_RO_POP_'), secret);
  return {
    secret: secret.toString('hex'),
    bls_key: key.toString('hex'),
    bls_proof: bls.Signature.toHex(proof),
  };
}

/** The chain's defaults, with mainnet's prices and limits. The node checks no signature in its first block. */
function genesis(text, consensusKey, balances) {
  const document = JSON.parse(text);
  const state = document.app_state;
  const coin = (amount) => ({ denom: 'BNB', amount: String(amount) });
  const operators = ['validator', ...PROVIDERS.flatMap((id) => [`sp${id}`, `sp${id} seal`])];
  const funds = { ...Object.fromEntries(operators.map((name) => [name, 10n ** 9n * BNB])), ...balances };
  for (const [i, [name, amount]] of Object.entries(funds).entries()) {
    const address = addressOf(name);
    state.auth.accounts.push({
      '@type': '/cosmos.auth.v1beta1.BaseAccount',
      address,
      account_number: `${i}`,
    });
    state.bank.balances.push({ address, coins: [coin(amount)] });
  }
  const transaction = (name, message, roles) => {
    const { bls_key, bls_proof } = blsOf(name);
    const addresses = Object.fromEntries(roles.split(' ').map((role) => [role, addressOf(name)]));
    return {
      body: { messages: [{ description: { moniker: name }, bls_key, bls_proof, ...addresses, ...message }] },
      auth_info: { fee: { gas_limit: '200000000' } },
      signatures: [btoa(name)],
    };
  };
  const validator = {
    '@type': '/cosmos.staking.v1beta1.MsgCreateValidator',
    commission: { rate: '0', max_rate: '1', max_change_rate: '0.01' },
    min_self_delegation: '1',
    pubkey: { '@type': '/cosmos.crypto.ed25519.PubKey', key: consensusKey },
    value: coin(10n ** 7n * BNB),
  };
  const validatorRoles = 'delegator_address validator_address from relayer_address challenger_address';
  state.genutil.gen_txs = [transaction('validator', validator, validatorRoles)];
  state.gensp.gensp_txs = PROVIDERS.map((id) => {
    const provider = {
      '@type': '/greenfield.sp.MsgCreateStorageProvider',
      seal_address: addressOf(`sp${id} seal`),
      endpoint: providerUrl(id),
      deposit: coin(10n ** 7n * BNB),
      read_price: '0.1469890427',
      store_price: '0.02183945725',
      free_read_quota: `${FREE_QUOTA}`,
    };
    const roles = 'creator sp_address funding_address approval_address gc_address maintenance_address';
    return transaction(`sp${id}`, provider, roles);
  });
  state.storage.params.max_payload_size = `${32 * 2 ** 30}`;
  state.storage.params.versioned_params.min_charge_size = `${2 ** 17}`;
  state.challenge.params.challenge_count_per_block = '0';
  return JSON.stringify(document);
}

async function createVirtualGroup(id) {
  const [key, payer] = [keyOf(`sp${id}`), addressOf(`sp${id}`)];
  const { account } = await query(`/cosmos/auth/v1beta1/accounts/${payer}`);
  const others = PROVIDERS.filter((other) => other !== id);
  const deposit = [
    [1, 'denom', 'string', 'BNB'],
    [2, 'amount', 'string', `${BNB}`],
  ];
  const fields = [
    [1, 'storage_provider', 'string', payer],
    [2, 'family_id', 'uint32', 0],
    [3, 'secondary_sp_ids', 'bytes[]', [Uint8Array.from(others)]],
    [4, 'deposit', 'struct', deposit],
  ];
  const transaction = {
    chainNumber: 9000,
    payer,
    accountNumber: Number(account.account_number),
    sequence: Number(account.sequence),
    gas: 2_000_000,
    fee: BNB,
    messages: [{ type: '/greenfield.virtualgroup.MsgCreateGlobalVirtualGroup', fields }],
  };
  // The package needs no lists of numbers. They are encoded like bytes, but signed as numbers.
  const typed = toTypedData(transaction);
  typed.types.Msg1.find(({ name }) => name === 'secondary_sp_ids').type = 'uint32[]';
  typed.message.msg1.secondary_sp_ids = others.map(String);
  const signature = Buffer.from(signTyped(typed, key).slice(2), 'hex');
  const bytes = encodeTransaction(transaction, signature, secp256k1.getPublicKey(Buffer.from(key, 'hex')));
  const body = JSON.stringify({
    tx_bytes: Buffer.from(bytes).toString('base64'),
    mode: 'BROADCAST_MODE_SYNC',
  });
  const reply = await (await fetch(`${RPC}/cosmos/tx/v1beta1/txs`, { method: 'POST', body })).json();
  if (reply.tx_response?.code !== 0) throw new Error(JSON.stringify(reply));
  await until('the virtual group', async () => {
    return (await query('/greenfield/virtualgroup/global_virtual_group_families')).gvg_families.length > 0;
  });
}

function providerConfig(id, pieces) {
  const key = keyOf(`sp${id}`);
  const database = (number) =>
    `User = 'root'\nPasswd = 'test'\nAddress = '127.0.0.1:3306'\nDatabase = 'sp${number}'`;
  const modules =
    'approver authenticator downloader taskexecutor gateway manager receiver signer uploader metadata';
  // Indexing the chain takes processor time, so one provider does it, and all read its index.
  const servers = [...modules.split(' '), ...(id === 2 ? ['blocksyncer'] : [])];
  const indexes =
    'epoch bucket object payment group permission storage_provider prefix_tree virtual_group sp_exit_events object_id_map general';
  return `
Server = ${JSON.stringify(servers)}
GRPCAddress = '127.0.0.1:${9330 + id}'
[SpDB]
${database(id)}
[BsDB]
${database(2)}
[PieceStore.Store]
Storage = 'file'
BucketURL = '${pieces}'
IAMType = 'SA'
[Chain]
ChainID = '${CHAIN_ID}'
ChainAddress = ['http://127.0.0.1:26657']
[SpAccount]
SpOperatorAddress = '${addressOf(`sp${id}`)}'
OperatorPrivateKey = '${key}'
FundingPrivateKey = '${key}'
ApprovalPrivateKey = '${key}'
GcPrivateKey = '${key}'
SealPrivateKey = '${keyOf(`sp${id} seal`)}'
BlsPrivateKey = '${blsOf(`sp${id}`).secret}'
[Gateway]
DomainName = 'provider.test'
HTTPAddress = '${new URL(providerUrl(id)).host}'
[Executor]
MaxExecuteNumber = 2
[Monitor]
DisableMetrics = true
DisablePProf = true
ProbeHTTPAddress = '127.0.0.1:${9430 + id}'
[Log]
Level = 'error'
[BlockSyncer]
Modules = ${JSON.stringify(indexes.split(' '))}
Workers = 2
BsDBWriteAddress = '127.0.0.1:3306'
`;
}
