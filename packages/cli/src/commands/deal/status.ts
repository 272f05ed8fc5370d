/** `deal status`. @module */
import { type CopyCheck, checkPublication, formatAmount, type Provider, type VersionCheck } from '@x/pdp';
import type { Context, Report } from '../../shell/command.ts';
import { fields, formatSize, table } from '../../shell/format.ts';
import { chainOptions, type NodeFlags } from './node-flags.ts';

type StatusFlags = NodeFlags & { readonly copies?: number; readonly days?: number };

export async function status(context: Context, identifier: string, flags: StatusFlags): Promise<Report> {
  const check = await checkPublication(identifier, {
    ...chainOptions(flags),
    copies: flags.copies,
    days: flags.days,
  });
  const { copies, deals, problems, freeFunds } = check;
  for (const warning of check.warnings) context.warn(warning);

  function text(): string[] {
    const dealRows = deals.map(({ cid, size }, position) => {
      const states = copies.map((copy) => dealState(copy.deals[position] as CopyCheck['deals'][number]));
      return [position + 1, formatSize(size), cid, ...states];
    });
    return [
      ...table(['provider', '>data set', 'copy', 'last proof', 'IPFS root', 'URL'], copies.map(copyRow)),
      '',
      ...table(['>deal', '>size', 'PieceCID', ...copies.map(({ dataSet }) => `in set ${dataSet}`)], dealRows),
      '',
      ...(check.earlier.length === 0
        ? []
        : [...table(['builds on', '>deals', 'copies'], check.earlier.map(baseRow)), '']),
      ...fields({
        network: check.network,
        root: check.root,
        rent: `${usdfc(check.rentPerMonth)} for 30 days, for all of this payer's data sets`,
        [freeFunds < 0n ? 'owed' : 'not locked']: usdfc(freeFunds < 0n ? -freeFunds : freeFunds),
        'money ends': formatDay(check.paidUntil),
      }),
    ];
  }

  const hint = '"deal publish" with the same files restores a lost copy, and with --days it adds money';
  const failure = { code: 'DEAL_NOT_ACTIVE', message: problems.join('; '), details: { hint } };
  return { json: check, text, failure: problems.length > 0 ? failure : undefined };
}

function copyRow({
  provider,
  dataSet,
  status,
  endsAt,
  lastProofAt,
  isRootServed,
}: CopyCheck): (string | bigint)[] {
  const state = endsAt === undefined ? status : `${status}, ends ${formatDay(endsAt)}`;
  const proof =
    lastProofAt === undefined
      ? 'none yet'
      : `${lastProofAt.toISOString().slice(0, 16).replace('T', ' ')} UTC`;
  const served = isRootServed ? 'served' : 'not served';
  return [
    nameOf(provider),
    dataSet,
    state,
    proof,
    isRootServed === undefined ? '-' : served,
    provider.url ?? '',
  ];
}

function baseRow({ identifier, deals, copies }: VersionCheck): (string | number)[] {
  return [identifier, deals.length, copies.map(({ status }) => status).join(', ') || 'none'];
}

function dealState({ status, isServed }: CopyCheck['deals'][number]): string {
  if (status === 'not-found') return 'missing';
  return isServed ? status : `${status}, not served`;
}

export function nameOf({ id, name }: Provider): string {
  return name === '' ? `${id}` : `${id} (${name})`;
}

export function usdfc(amount: bigint): string {
  return `${formatAmount(amount)} USDFC`;
}

export function formatDay(date: Date | undefined): string | undefined {
  return date?.toISOString().split('T')[0];
}
