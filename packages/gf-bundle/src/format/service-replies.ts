/** The JSON that the bundle service sends. @module */
import { Field, isStowageError } from '@x/primitives';

/** The service's record of a bundle. */
export interface BundleRecord {
  readonly bucket: string;
  readonly name: string;
  /** Only `sealed` means stored. `created` is on chain and not yet sealed. */
  readonly status: 'open' | 'finalized' | 'created' | 'sealed' | 'expired';
  readonly files: number;
  /** Of the file if it was uploaded whole; of the objects if the service assembles it. */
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

/** Absent when the error is not the service's own, but a proxy's. */
export function parseRefusal(body: Uint8Array): { code: number; message: string } | undefined {
  try {
    const reply = parseReply(body);
    return { code: reply.get('code').integer(), message: reply.get('message').string() };
  } catch (error) {
    if (isStowageError(error, 'BAD_REPLY')) return undefined;
    throw error;
  }
}
