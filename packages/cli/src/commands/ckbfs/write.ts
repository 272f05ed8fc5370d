/** The commands that spend, and `ckbfs address`. @module */
import * as ckbfs from '@x/ckbfs';
import type { Context, Report } from '../../shell/command.ts';
import { fields, formatSize, table } from '../../shell/format.ts';
import { withKeyGuard } from '../../shell/key-guard.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';
import { adviseBundle } from './bundle-advice.ts';
import { reportDeployment, reportWrite, withoutPrefix } from './describe.ts';
import { type NameFlags, type NewFileFlags, namedInputs, oneInput } from './inputs.ts';
import { type PaymentFlags, pay } from './payment.ts';

type PublishFlags = PaymentFlags & NewFileFlags;
type UpdateFlags = PaymentFlags & NameFlags & { readonly ownerKeyFile?: string };

export async function publish(context: Context, paths: string[], flags: PublishFlags): Promise<Report> {
  const files = await namedInputs(context, paths, flags);
  const { protocol: version, scripts, to } = flags;
  // A folder may hold more than the user expects, and publishing cannot be undone, so list every file.
  const rows = files.map(({ size, filename = '' }) => [formatSize(size), filename]);
  const advice = await adviseBundle(files, { version, scripts, to });
  return pay(context, flags, {
    request: { operation: 'publish', files, version, scripts, to },
    listing: [...table(['>size', 'will be public forever'], rows), ...fields({ advice })],
    write: (chain, options) => ckbfs.publishFiles(chain, files, { ...options, version, scripts, to }),
    report: reportWrite,
  });
}

export async function append(
  context: Context,
  uri: string,
  path: string,
  flags: UpdateFlags,
): Promise<Report> {
  const id = ckbfs.parseUri(uri);
  const addition = { ...(await oneInput(context, path)), owner: await findOwner(context, flags) };
  return pay(context, flags, {
    request: { operation: 'append', uri: id, ...addition },
    write: (chain, options) => ckbfs.appendFile(chain, id, addition.content, { ...options, ...addition }),
    report: reportWrite,
  });
}

export async function transfer(
  context: Context,
  uri: string,
  to: string,
  flags: UpdateFlags,
): Promise<Report> {
  const id = ckbfs.parseUri(uri);
  const owner = await findOwner(context, flags);
  return pay(context, flags, {
    request: { operation: 'transfer', uri: id, to, owner },
    write: (chain, options) => ckbfs.transferFile(chain, id, to, { ...options, owner }),
    report: reportWrite,
  });
}

export async function fork(context: Context, uri: string, path: string, flags: UpdateFlags): Promise<Report> {
  const id = ckbfs.parseUri(uri);
  const { filename, contentType, to } = flags;
  const ending = { ...(await oneInput(context, path)), filename, contentType, to };
  return pay(context, flags, {
    request: { operation: 'fork', uri: id, ...ending },
    write: (chain, options) => ckbfs.forkFile(chain, id, ending.content, { ...options, ...ending }),
    report: reportWrite,
  });
}

export function deploy(context: Context, flags: PaymentFlags): Promise<Report> {
  const request = { operation: 'deploy' } as const;
  return pay(context, flags, { request, write: ckbfs.deployScripts, report: reportDeployment });
}

export async function address(_: Context, flags: KeyFlags): Promise<Report> {
  const { lock } = ckbfs.createSigner(await readKey(flags));
  const addresses = { mainnet: ckbfs.formatAddress(lock, 'ckb'), testnet: ckbfs.formatAddress(lock, 'ckt') };
  const lockArgs = withoutPrefix(lock.args);
  return { json: { ...addresses, lockArgs }, text: () => fields({ ...addresses, 'lock args': lockArgs }) };
}

async function findOwner(context: Context, { ownerKeyFile }: UpdateFlags): Promise<ckbfs.Signer | undefined> {
  if (ownerKeyFile === undefined) return undefined;
  return withKeyGuard(context, {}, ckbfs.createSigner(await readKey({ keyFile: ownerKeyFile })));
}
