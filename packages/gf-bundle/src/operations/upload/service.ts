/** What the upload operations need from a bundle service. @module */
import type { AbortOptions, ByteSource, WorkOptions } from '@x/primitives';
import type { BundleRecord } from '../../format/service-replies.ts';
import type { ServiceHeaders } from '../../format/service-request.ts';
import type { UploadHistory } from './history.ts';

export interface QueryOptions extends AbortOptions {
  /** Milliseconds for which temporary failures are retried. Default: twice the client's time-out. */
  readonly retryFor?: number | undefined;
}

export interface ObjectAddress {
  readonly bucket: string;
  readonly bundle: string;
  readonly name: string;
}

export interface ServedObject {
  readonly bytes: Uint8Array;
  /** Empty if the reply names none. */
  readonly contentType: string;
}

export interface BundleUpload {
  readonly bucket: string;
  readonly name: string;
  readonly file: ByteSource | Uint8Array | Blob;
  /** In hex. */
  readonly sha256: string;
}

/** Queries retry by themselves, and give `undefined` for "not found". Each post is a single request. */
export interface BundleService {
  readonly history: UploadHistory;
  /** How often a post may be repeated, once it is known not to have arrived. */
  readonly retries: number;
  /** Milliseconds to wait for one reply. */
  readonly timeout: number;
  queryBundle(bucket: string, name: string, options: QueryOptions): Promise<BundleRecord | undefined>;
  queryOpenBundle(bucket: string, options: QueryOptions): Promise<BundleRecord | undefined>;
  fetchObject(address: ObjectAddress, options: QueryOptions): Promise<ServedObject | undefined>;
  postBundle(upload: BundleUpload, options: WorkOptions): Promise<void>;
  /** Returns the name of the bundle that the object went into. */
  postObject(
    bucket: string,
    headers: ServiceHeaders,
    body: Uint8Array<ArrayBuffer>,
    options: AbortOptions,
  ): Promise<string>;
}
