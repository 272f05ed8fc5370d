/** The commands that spend, and `ckbfs address`. @module */
import {
  appendFile,
  createSigner,
  deployScripts,
  type FileInfo,
  forkFile,
  formatAddress,
  formatCkb,
  parseAddress,
  parseUri,
  publishFiles,
  type Quote,
  type Receipt,
  type Signer,
  transferFile,
} from '@x/ckbfs';
import type { Context, Report } from '../../shell/command.ts';
import { count, fields, formatSize, table } from '../../shell/format.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';
import { fileJson, fileLines, priceLines, withoutPrefix } from './describe.ts';
import { type NameFlags, type NewFileFlags, namedInputs, oneInput } from './inputs.ts';
import { openPayment, type Payment, type PaymentFlags, withJournal } from './payment.ts';

interface UpdateFlags extends PaymentFlags {
  readonly ownerKeyFile?: string;
}

export async function publish(
  context: Context,
  paths: string[],
  flags: PaymentFlags & NewFileFlags,
): Promise<Report> {
  const files = await namedInputs(context, paths, flags);
  const { protocol: version = 2, scripts = 'deployed', to } = flags;
  const request = [
    'publish',
    version,
    scripts,
    to && parseAddress(to).lock,
    files.map(({ content, ...file }) => file),
  ];
  const payment = await openPayment(flags, true);
  // A directory may hold more than its owner thinks, and nothing can be taken back.
  const listing = table(
    ['>size', 'public for good'],
    files.map(({ size, filename }) => [formatSize(size), filename ?? '']),
  );
  const confirm = (quote: Quote): Promise<void> => payment.options.confirm(quote, listing);
  const options = { ...payment.options, confirm, onProgress: context.onProgress, version, scripts, to };
  const contents = files.map(({ content }) => content);
  const result = await withJournal(payment, flags, request, contents, (journal) =>
    publishFiles(payment.chain, files, { ...options, journal }),
  );
  return report(result.files, result, payment);
}

export async function append(
  context: Context,
  uri: string,
  path: string,
  flags: UpdateFlags,
): Promise<Report> {
  const id = parseUri(uri);
  const { content, size } = await oneInput(context, path);
  const owner = await findOwner(flags);
  const payment = await openPayment(flags);
  const options = { ...payment.options, onProgress: context.onProgress, size, owner };
  const result = await withJournal(payment, flags, ['append', id, owner?.lock], [content], (journal) =>
    appendFile(payment.chain, id, content, { ...options, journal }),
  );
  return report([result], result, payment);
}

export async function transfer(_: Context, uri: string, to: string, flags: UpdateFlags): Promise<Report> {
  const id = parseUri(uri);
  const owner = await findOwner(flags);
  const request = ['transfer', id, owner?.lock, parseAddress(to).lock];
  const payment = await openPayment(flags);
  const result = await withJournal(payment, flags, request, [], (journal) =>
    transferFile(payment.chain, id, to, { ...payment.options, owner, journal }),
  );
  return report([result], result, payment);
}

export async function fork(
  context: Context,
  uri: string,
  path: string,
  flags: PaymentFlags & NameFlags,
): Promise<Report> {
  const id = parseUri(uri);
  const { content, size } = await oneInput(context, path);
  const { filename, contentType, to } = flags;
  const request = ['fork', id, filename, contentType, to && parseAddress(to).lock];
  const payment = await openPayment(flags);
  const options = { ...payment.options, onProgress: context.onProgress, size, filename, contentType, to };
  const result = await withJournal(payment, flags, request, [content], (journal) =>
    forkFile(payment.chain, id, content, { ...options, journal }),
  );
  return report([result], result, payment);
}

export async function deploy(context: Context, flags: PaymentFlags): Promise<Report> {
  const { chain, options, network, label, local } = await openPayment(flags, true);
  const onSigned = (txHash: string): void => {
    if (!local)
      context.warn(
        `sending ${withoutPrefix(txHash)}; if this is interrupted, look that up before deploying again`,
      );
  };
  const { txHash, programs, fee, locked } = await deployScripts(chain, { ...options, onSigned });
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
}

export async function address(_: Context, flags: KeyFlags): Promise<Report> {
  const { lock } = createSigner(await readKey(flags));
  const addresses = { mainnet: formatAddress(lock, 'ckb'), testnet: formatAddress(lock, 'ckt') };
  return { json: addresses, text: () => fields(addresses) };
}

async function findOwner({ ownerKeyFile }: UpdateFlags): Promise<Signer | undefined> {
  return ownerKeyFile === undefined ? undefined : createSigner(await readKey({ keyFile: ownerKeyFile }));
}

/** The first file's facts are at the top of the JSON, as for a single file. */
function report(files: readonly FileInfo[], receipt: Receipt, payment: Payment): Report {
  const { fee, locked, resumed } = receipt;
  const described = files.map((file) => fileJson(file, payment));
  const summary = {
    ...priceLines({ fee, locked, transactions: receipt.transactions.slice(resumed) }),
    resumed: resumed === 0 ? undefined : `after ${count(resumed, 'transaction')} of an earlier run`,
    network: payment.label,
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
        ? fields({ ...fileLines(files[0] as FileInfo, payment), ...summary })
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
