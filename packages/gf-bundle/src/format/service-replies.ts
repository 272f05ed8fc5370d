/** The JSON that the bundle service sends. @module */
import { escapeText, Field, isStowageError, StowageError } from '@x/primitives';

/** The service's record of a bundle. */
export interface BundleRecord {
  readonly bucket: string;
  readonly name: string;
  /** Only `sealed` means stored. `created` is on chain and not yet sealed. */
  readonly status: 'open' | 'finalized' | 'created' | 'sealed' | 'expired';
  readonly files: number;
  /** The file's size for a bundle that was uploaded whole, and the sum of the objects for one that the service assembles. */
  readonly size: number;
  /** In Unix seconds. */
  readonly createdAt: number;
  /** Why the last submission to the chain failed, or empty. The service tries again by itself. */
  readonly lastError: string;
}

const STATUSES = ['open', 'finalized', 'created', 'sealed', 'expired'] as const;

export function parseReply(body: Uint8Array): Field {
  return Field.parseJson(body, 'BAD_REPLY', "the service's reply");
}

export function parseRecord(body: Uint8Array): BundleRecord {
  const reply = parseReply(body);
  return {
    bucket: reply.get('bucketName').string(),
    name: reply.get('bundleName').string(),
    status: STATUSES[reply.get('status').integer(0, STATUSES.length - 1)] as BundleRecord['status'],
    files: reply.get('files').integer(),
    size: reply.get('size').integer(),
    createdAt: reply.get('createdTimestamp').integer(),
    lastError: reply.get('errorMessage').string(),
  };
}

export interface Refusal {
  readonly code: number;
  readonly message: string;
}

/** Returns `undefined` for an error that came from a proxy and not from the service. */
export function parseRefusal(body: Uint8Array): Refusal | undefined {
  try {
    const reply = parseReply(body);
    return { code: reply.get('code').integer(), message: reply.get('message').string() };
  } catch (error) {
    if (isStowageError(error, 'BAD_REPLY')) return undefined;
    throw error;
  }
}

/** Many refusals share the code 500, and only their text tells them apart. */
const KNOWN_REFUSALS: readonly { pattern: RegExp; reason: string; hint?: string }[] = [
  {
    // `uploadObject` reports a missing grant as "record not found"; the chain reports a missing allowance.
    pattern:
      /permission not granted|^record not found$|fee-grant not found|fee limit exceeded|fee allowance expired/,
    reason: 'missing-grant',
    hint: "the service's account, which bundlerAccount() gives, needs a fee allowance and the right to create objects in the bucket",
  },
  {
    pattern: /Data too long for column 'content_type'/,
    reason: 'long-content-type',
    hint: 'shorten the content types that have over 64 characters, and upload under a new name',
  },
  {
    pattern: /Duplicate entry .*idx_object_name/s,
    reason: 'similar-name',
    hint: 'rename the files whose names differ only in case or accents, and upload under a new name',
  },
  { pattern: /failed to get object from bundle/, reason: 'not-in-saved-file' },
];

/** Gives the `reason` and `hint` for an error text of the service, if it is one that we know. */
export function explainRefusal(message: string): object {
  const { pattern: _, ...known } =
    KNOWN_REFUSALS.find(({ pattern }) => pattern.test(message.slice(0, 1000))) ?? {};
  return known;
}

/** `SERVICE_ERROR`, with `details.status` and `details.code`, and for a refusal that we know, `details.reason`. */
export function refusalError({ code, message }: Refusal, status: number, origin: string): StowageError {
  const text = `${origin} refused with code ${code}: ${escapeText(message.slice(0, 300))}`;
  return new StowageError('SERVICE_ERROR', text, { details: { status, code, ...explainRefusal(message) } });
}
