/** `deal verify`. @module */
import {
  type ChainHead,
  decodeProofs,
  type Piece,
  padPiece,
  type VerifiedProof,
  verifyProofs,
} from '@x/data-segment';
import { isStowageError } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { type Failure, usageError, withHint } from '../../shell/exit.ts';
import { fields, formatSize } from '../../shell/format.ts';
import { readSmallInput } from '../../shell/input.ts';
import { hashInputs, hashOptions } from '../piece-hashing.ts';
import { summarise } from '../piece-summary.ts';
import type { Chain, ChainAnswer, ChainFlags } from './chain.ts';
import { isPieceCidArgument, parseReference } from './piece-arguments.ts';

interface VerifyFlags extends ChainFlags {
  readonly piece: string;
  readonly pieceSize?: number;
  readonly deal?: string;
  readonly dealSize?: number;
}

type Verified = Omit<VerifiedProof<ChainAnswer>, 'unverified'>;
type Unverified = 'pieceSize' | 'dealSize' | 'sector';

export async function verify(context: Context, path: string, flags: VerifyFlags): Promise<Report> {
  checkFlags(flags);
  const { rpc, pieceSize } = flags;
  const chain = rpc === undefined ? undefined : new (await import('./chain.ts')).Chain(context, rpc, flags);
  const deal = flags.deal === undefined ? undefined : parseReference(flags.deal, flags.dealSize);
  const decoded = decodeProofs(await readSmallInput(path));
  const piece = isPieceCidArgument(flags.piece)
    ? parseReference(flags.piece, pieceSize)
    : await hashPiece(context, flags);
  const verified = await verifyProofs(decoded, piece, { deal, checkChain: chain?.check.bind(chain) }).catch(
    (error) => {
      throw decoded.proofs.length > 0 && !isPieceCidArgument(flags.piece) ? explainCarProof(error) : error;
    },
  );
  const unverified: Unverified[] = [...verified.unverified];
  // A sector's record confirms neither the deal nor its size.
  if (flags.sector !== undefined && deal?.size === undefined) unverified.push('dealSize');
  if (flags.sector !== undefined) unverified.push('sector');
  return describe(verified, unverified, decoded.format, chain);
}

function explainCarProof(error: unknown): unknown {
  const hint =
    "in a deal that was built with --car, a proof is for a whole CAR and not for a file in it: give --piece that CAR's CID, and check the files with `stowage verify DEAL --trust CID`";
  return isStowageError(error, 'INVALID_PROOF') ? withHint(error, hint) : error;
}

function checkFlags(flags: VerifyFlags): void {
  const { deal, rpc, dealId, dataSet, pieceId, verifier, provider, claim, client, epoch, sector } = flags;
  const rules: [isUsed: unknown, needs: unknown, message: string][] = [
    [dataSet ?? provider, rpc, '--data-set and --provider need --rpc'],
    [pieceId ?? verifier, dataSet, '--piece-id and --verifier need --data-set'],
    [claim ?? epoch ?? sector, provider, '--claim, --epoch and --sector need --provider'],
    [provider, claim ?? epoch ?? sector, '--provider needs --claim, --epoch or --sector'],
    [sector, deal, '--sector needs --deal, because the chain does not say which deals a sector holds'],
    [client, claim, '--client needs --claim'],
    [true, deal ?? rpc, 'a proof shows nothing by itself: give --deal CID or --rpc URL to check it against'],
  ];
  const broken = rules.find(([isUsed, needs]) => isUsed !== undefined && needs === undefined);
  if (broken !== undefined) throw usageError(broken[2]);
  if (sector !== undefined && (claim ?? epoch) !== undefined) {
    throw usageError('with --sector, leave out --claim and --epoch, which search for the sector');
  }
  if ([dealId, dataSet, provider].filter((flag) => flag !== undefined).length > 1) {
    throw usageError('give only one of --deal-id, --data-set and --provider');
  }
}

async function hashPiece(context: Context, { piece, pieceSize }: VerifyFlags): Promise<Piece> {
  const options = { ...hashOptions(context, {}), onProgress: context.progress('hashing') };
  const hashed = (await hashInputs([piece], options))[0] as Piece;
  return padPiece(hashed, pieceSize ?? hashed.size);
}

function describe(
  verified: Verified,
  unverified: Unverified[],
  format: string,
  chain: Chain | undefined,
): Report {
  const { slot, offset } = verified;
  const { status, meaning, failure, ...answer } = answerOf(verified);
  const facts = { ...chain?.subject(verified.envelope), ...answer.facts };
  const [piece, deal] = [summarise(verified.piece), summarise(verified.deal)];
  const head = chain?.head && { height: chain.head.height, time: chain.head.time, behind: chain.head.behind };
  const sizeNote = (key: Unverified, flag: string): string =>
    unverified.includes(key) ? `; unverified, as a v1 CID has no size: confirm it with ${flag}` : '';
  const labelled = Object.entries(facts).map(([key, value]) => [
    key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`),
    typeof value === 'boolean' ? (value ? 'in this period' : 'not yet in this period') : value,
  ]);
  if (facts.sector !== undefined && unverified.includes('sector')) {
    labelled.push(['sector', `${facts.sector}; unverified, as the chain does not list a sector's deals`]);
  }
  return {
    json: { status, format, piece, deal, slot, offset, ...facts, head, unverified },
    text: () =>
      fields({
        status: `${status}: ${meaning}`,
        piece: piece.cid,
        'piece size': `${formatSize(piece.size)}${sizeNote('pieceSize', '--piece-size')}`,
        deal: deal.cid,
        'deal size': `${formatSize(deal.size)}${sizeNote('dealSize', '--deal-size')}`,
        place: `slot ${slot}, offset ${offset}`,
        ...Object.fromEntries(labelled),
        'chain head': head && formatHead(head),
      }),
    failure,
  };
}

function answerOf({ check, error }: Verified): ChainAnswer & { readonly failure?: Failure } {
  if (error?.code === 'NODE_BEHIND') {
    const meaning = "the node's head is too old to say what is stored now";
    const hint = "ask another node, check this machine's clock, or accept the age with --max-lag";
    const facts = { statusAtHead: String(error.details.status) };
    return { status: 'node-behind', meaning, facts, failure: withHint(error, hint) };
  }
  if (error !== undefined) {
    const meaning = 'the node gave no answer; this says nothing about the deal';
    return { status: 'rpc-error', meaning, facts: {}, failure: error };
  }
  if (check === undefined)
    return { status: 'valid', meaning: 'the piece is in that deal; the chain was not asked', facts: {} };
  if (check.status === 'active') return check;
  // `sector-unknown` means that the node could not answer, so it is reported as the node's error.
  const code = check.status === 'sector-unknown' ? 'RPC_ERROR' : 'DEAL_NOT_ACTIVE';
  const message = `the deal is not known to be active for this piece: ${check.status}`;
  return { ...check, failure: { code, message } };
}

function formatHead({ height, time, behind }: ChainHead): string {
  if (time === undefined) return `height ${height}; the node does not say when that was`;
  const hours = Math.round((Date.now() - time.getTime()) / 3_600_000);
  const lag = hours < 48 ? `${hours} h` : `${Math.round(hours / 24)} days`;
  return `height ${height}, at ${time.toISOString().replace('.000', '')}${behind ? `, ${lag} behind` : ''}`;
}
