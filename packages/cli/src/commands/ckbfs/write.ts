/** The commands that spend, and `ckbfs address`. @module */
import {
  appendFile,
  createSigner,
  deployScripts,
  type FileInfo,
  forkFile,
  formatAddress,
  formatCkb,
  parseUri,
  publishFiles,
  type Receipt,
  type Signer,
  transferFile,
} from '@x/ckbfs';
import type { Context, Report } from '../../shell/command.ts';
import { count, fields, formatSize, table } from '../../shell/format.ts';
import { refuseSigningKey } from '../../shell/key-guard.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';
import type { Connection } from './connect.ts';
import { fileJson, fileLines, priceLines, withoutPrefix } from './describe.ts';
import { type NameFlags, type NewFileFlags, namedInputs, oneInput, publicFlags } from './inputs.ts';
import { type PaidCommand, type PaymentFlags, pay } from './payment.ts';

interface UpdateFlags extends PaymentFlags {
  readonly ownerKeyFile?: string;
}

export async function publish(
  context: Context,
  paths: string[],
  flags: PaymentFlags & NewFileFlags,
): Promise<Report> {
  const files = await namedInputs(context, paths, flags);
  const { protocol: version, scripts, to } = flags;
  const command: PaidCommand = {
    request: { operation: 'publish', files, version, scripts, to },
    // A folder may hold more than the user expects, and publishing cannot be undone, so list every file.
    listing: table(
      ['>size', 'will be public forever'],
      files.map(({ size, filename }) => [formatSize(size), filename ?? '']),
    ),
    createsLedger: true,
  };
  await refuseSigningKey(context, flags, [...files, ...publicFlags(flags)]);
  return pay(context, flags, command, async (connection, options) => {
    const result = await publishFiles(connection.chain, files, { ...options, version, scripts, to });
    return report(result.files, result, connection);
  });
}

export async function append(
  context: Context,
  uri: string,
  path: string,
  flags: UpdateFlags,
): Promise<Report> {
  const id = parseUri(uri);
  const input = await oneInput(context, path);
  const { content, size } = input;
  const owner = await findOwner(flags);
  await refuseSigningKey(context, flags, [input]);
  const command: PaidCommand = { request: { operation: 'append', uri: id, content, size, owner } };
  return pay(context, flags, command, async (connection, options) => {
    const result = await appendFile(connection.chain, id, content, { ...options, size, owner });
    return report([result], result, connection);
  });
}

export async function transfer(
  context: Context,
  uri: string,
  to: string,
  flags: UpdateFlags,
): Promise<Report> {
  const id = parseUri(uri);
  const owner = await findOwner(flags);
  const command: PaidCommand = { request: { operation: 'transfer', uri: id, to, owner } };
  return pay(context, flags, command, async (connection, options) => {
    const result = await transferFile(connection.chain, id, to, { ...options, owner });
    return report([result], result, connection);
  });
}

export async function fork(
  context: Context,
  uri: string,
  path: string,
  flags: PaymentFlags & NameFlags,
): Promise<Report> {
  const id = parseUri(uri);
  const input = await oneInput(context, path);
  const { content, size } = input;
  const { filename, contentType, to } = flags;
  const command: PaidCommand = {
    request: { operation: 'fork', uri: id, content, size, filename, contentType, to },
  };
  await refuseSigningKey(context, flags, [input, ...publicFlags(flags)]);
  return pay(context, flags, command, async (connection, options) => {
    const result = await forkFile(connection.chain, id, content, {
      ...options,
      size,
      filename,
      contentType,
      to,
    });
    return report([result], result, connection);
  });
}

export function deploy(context: Context, flags: PaymentFlags): Promise<Report> {
  return pay(
    context,
    flags,
    { request: { operation: 'deploy' }, createsLedger: true },
    async ({ chain, network, label }, options) => {
      const { txHash, programs, fee, locked } = await deployScripts(chain, options);
      const [codeHash, hasherHash] = programs.map((program) => withoutPrefix(program.codeHash));
      return {
        json: { txHash: withoutPrefix(txHash), codeHash, hasherHash, fee, locked, network: network.name },
        text: () =>
          fields({
            '--own-scripts': withoutPrefix(txHash),
            'type script': codeHash,
            hasher: hasherHash,
            fee: formatCkb(fee),
            locked: formatCkb(locked),
            network: label,
          }),
      };
    },
  );
}

export async function address(_: Context, flags: KeyFlags): Promise<Report> {
  const { lock } = createSigner(await readKey(flags));
  const addresses = { mainnet: formatAddress(lock, 'ckb'), testnet: formatAddress(lock, 'ckt') };
  const lockArgs = withoutPrefix(lock.args);
  return { json: { ...addresses, lockArgs }, text: () => fields({ ...addresses, 'lock args': lockArgs }) };
}

async function findOwner({ ownerKeyFile }: UpdateFlags): Promise<Signer | undefined> {
  return ownerKeyFile === undefined ? undefined : createSigner(await readKey({ keyFile: ownerKeyFile }));
}

/** The JSON lists all files, and repeats the first one's fields at the top level for scripts that publish one file. */
function report(files: readonly FileInfo[], receipt: Receipt, connection: Connection): Report {
  const { fee, locked, resumed } = receipt;
  const described = files.map((file) => fileJson(file, connection));
  const summary = {
    ...priceLines({ fee, locked, transactions: receipt.transactions.slice(resumed) }),
    resumed: resumed === 0 ? undefined : `after ${count(resumed, 'transaction')} of an earlier run`,
    network: connection.label,
  };
  return {
    json: {
      ...described[0],
      files: described,
      transactions: receipt.transactions.map(withoutPrefix),
      resumed,
      fee,
      locked,
    },
    text: () =>
      files.length === 1
        ? fields({ ...fileLines(files[0] as FileInfo, connection), ...summary })
        : [
            ...table(
              ['uri', 'filename'],
              files.map(({ uri, filename }) => [uri, filename]),
            ),
            '',
            ...fields(summary),
          ],
  };
}
