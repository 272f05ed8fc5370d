/** What a request to a trustless gateway asks for: specs.ipfs.tech/http-gateways/trustless-gateway. @module */
import { checkChoice, StowageError } from '@x/primitives';
import type { EntityBytes, Scope } from '../read/walk-dag.ts';

export const RAW_TYPE = 'application/vnd.ipld.raw';
export const CAR_TYPE = 'application/vnd.ipld.car';

export interface IpfsRequest {
  readonly format: 'raw' | 'car';
  readonly path: readonly string[];
  readonly scope: Scope;
  readonly range: EntityBytes | undefined;
  readonly duplicates: boolean;
}

/**
 * Returns `undefined` unless a raw block or a CAR of version 1 is acceptable. The query wins over the header.
 * @throws {StowageError} `INVALID_ARGUMENT`.
 */
export function parseIpfsRequest(url: URL, accept: string | null): IpfsRequest | undefined {
  const query = url.searchParams;
  const offers = parseAccept(accept ?? '');
  const format = query.get('format') ?? offers[0]?.format;
  const offered = offers.find((offer) => offer.format === format)?.parameters;
  const option = (name: string): string | undefined => query.get(`car-${name}`) ?? offered?.get(name);
  if ((format !== 'raw' && format !== 'car') || (option('version') ?? '1') !== '1') return undefined;
  // Depth first is one of the orders that `unk` allows.
  checkChoice('order', option('order') ?? 'dfs', ['dfs', 'unk']);
  const range = parseEntityBytes(query.get('entity-bytes'));
  const scopes: Scope[] = range === undefined ? ['all', 'entity', 'block'] : ['entity'];
  return {
    format,
    path: url.pathname.split('/').slice(3).filter(Boolean).map(decodePart),
    scope: checkChoice('dag-scope', (query.get('dag-scope') ?? scopes[0]) as Scope, scopes),
    range,
    duplicates: checkChoice('dups', option('dups') ?? 'n', ['y', 'n']) === 'y',
  };
}

/** The types that we can send, with the client's favourite first. */
function parseAccept(header: string): { format: string; parameters: Map<string, string> }[] {
  const offers = header.split(',').map((offer) => {
    const [type = '', ...pairs] = offer.toLowerCase().replace(/[\s"]/g, '').split(';');
    const parameters = new Map(pairs.map((pair) => pair.split('=') as [string, string]));
    return { type, format: type.slice(-3), parameters, quality: Number(parameters.get('q') ?? 1) };
  });
  return offers
    .filter(({ type, quality }) => (type === RAW_TYPE || type === CAR_TYPE) && quality > 0)
    .filter(({ parameters }) => (parameters.get('version') ?? '1') === '1')
    .sort((a, b) => b.quality - a.quality);
}

function parseEntityBytes(text: string | null): EntityBytes | undefined {
  if (text === null) return undefined;
  const match = /^(-?\d{1,19}):(-?\d{1,19}|\*)$/.exec(text);
  const from = Number(match?.[1]);
  const to = match?.[2] === '*' ? -1 : Number(match?.[2]);
  // Ends of different signs can be compared only once the file's size is known.
  if (match !== null && (from <= to || from < 0 !== to < 0)) return [from, to];
  throw new StowageError(
    'INVALID_ARGUMENT',
    'entity-bytes must be FROM:TO or FROM:*, with FROM not after TO',
  );
}

function decodePart(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch (cause) {
    throw new StowageError('INVALID_ARGUMENT', 'the path is not UTF-8', { cause });
  }
}
