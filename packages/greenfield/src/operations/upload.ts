/** Sending an object to its provider, and waiting until the chain says that it is stored. @module */
import {
  chunksOf,
  describeValue,
  escapeText,
  Rechunker,
  StowageError,
  sleep,
  type WorkOptions,
} from '@x/primitives';
import { hasCode, type PartPosition, type Provider } from '../adapters/provider.ts';
import { formatBase64 } from '../format/base64.ts';
import type { ChainObject } from '../format/replies.ts';
import type { Connection } from './connect.ts';
import type { Payload } from './payload.ts';

export interface UploadOptions extends WorkOptions {
  readonly segmentSize: number;
  /** Whether the object has only just been created, so that the provider can have none of it. */
  readonly isNew: boolean;
}

/** "The payload does not match its checksum." */
const WRONG_BYTES = 110004;
/** Milliseconds in which a provider is expected to finish storing a part that it has received. */
const SETTLING_TIME = 2000;
/** A node that lags may not know the object yet, so its absence counts only after this many polls in a row. */
const MOST_ABSENCES = 15;

export function isSameContent(object: ChainObject, { size, checksums }: Payload): boolean {
  return object.size === size && object.checksums.join() === checksums.map(formatBase64).join();
}

/** Sends one segment at a time, and leaves out those that the provider has. */
export async function upload(provider: Provider, payload: Payload, options: UploadOptions): Promise<void> {
  const { name, size } = payload;
  const { segmentSize, signal, onProgress } = options;
  const isSplit = size > segmentSize;
  let uploaded = isSplit && !options.isNew ? await settledSize(provider, name, signal) : 0;
  if (uploaded >= size) return onProgress?.({ done: size, total: size });

  /** A provider counts a part that comes twice as two parts, and can then never finish the object. */
  async function sendPart(bytes: Uint8Array, part: PartPosition): Promise<void> {
    let isRepeat = false;
    await provider.retry(async () => {
      if (isRepeat) uploaded = await settledSize(provider, name, signal);
      isRepeat = true;
      if (uploaded > part.offset) return;
      if (uploaded < part.offset) {
        const message = `the provider has ${uploaded} bytes of ${describeValue(name)}, after it had taken ${part.offset}`;
        throw new StowageError('PROVIDER_ERROR', message);
      }
      await provider.send(name, bytes, part);
      uploaded += bytes.length;
    });
  }

  let offset = 0;
  try {
    for await (const bytes of segmentsOf(payload, segmentSize, signal)) {
      if (isSplit) await sendPart(bytes, { offset, isLast: offset + bytes.length === size });
      else await provider.retry(() => provider.send(name, bytes));
      offset += bytes.length;
      onProgress?.({ done: offset, total: size });
    }
  } catch (cause) {
    if (!hasCode(cause, [WRONG_BYTES])) throw cause;
    const message = `what the provider received of ${describeValue(name)} does not match its checksums, perhaps because a file changed; cancel the object, and publish it anew`;
    throw new StowageError('OBJECT_MISMATCH', message, { cause });
  }
}

/** An earlier request may still be at work, so this asks until two answers agree. */
async function settledSize(
  provider: Provider,
  name: string,
  signal: AbortSignal | undefined,
): Promise<number> {
  let size = await provider.uploadedSize(name);
  for (let tries = 0; tries < 10; tries++) {
    await sleep(SETTLING_TIME, signal);
    const later = await provider.uploadedSize(name);
    if (later === size) return size;
    size = later;
  }
  throw new StowageError('LOCKED', `another program is uploading ${describeValue(name)}`);
}

/** Each segment is valid until the next is asked for. */
async function* segmentsOf(
  { contents, size }: Payload,
  segmentSize: number,
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  const segments = new Rechunker(new Uint8Array(Math.min(size, segmentSize)));
  for (const content of contents) {
    for await (const chunk of chunksOf(content, { signal })) yield* segments.add(chunk);
  }
  yield* segments.flush();
}

/** A provider accepts bytes that it may never seal, so only the chain's record counts. */
export async function waitForSeal(
  { chain, bucket, signal }: Connection,
  provider: Provider,
  payload: Payload,
  deadline: number,
): Promise<ChainObject> {
  const name = describeValue(payload.name);
  let absences = 0;
  for (let pause = 250; ; pause = Math.min(1.5 * pause, 5000)) {
    const object = await chain.object(bucket, payload.name);
    absences = object === undefined ? absences + 1 : 0;
    if (object !== undefined && !isSameContent(object, payload))
      throw new StowageError('NAME_TAKEN', `${name} has been replaced with other content`);
    if (object?.status === 'sealed') return object;
    if (absences === MOST_ABSENCES || object?.status === 'discontinued')
      throw new StowageError('NOT_SEALED', `${name} was cancelled, or its provider rejected it`);
    if (performance.now() >= deadline) {
      const progress = await provider.progressOf(payload.name).catch(() => 'nothing');
      const message = `${name} is uploaded but not sealed yet, and its provider says: ${escapeText(progress)}`;
      throw new StowageError('NOT_SEALED', message, { details: { progress } });
    }
    await sleep(pause, signal);
  }
}
