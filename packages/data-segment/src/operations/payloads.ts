/** The forms in which a list of payloads can be given. @module */
import { type Content, checkInteger, StowageError, sizeOf } from '@x/primitives';
import type { PayloadHandler } from './pool/payload.ts';

/** Content, such as a file from `listFiles`, or a stream together with its length. */
export type Payload = Content | { readonly content: Content; readonly size: number };

export interface ListedPayload {
  readonly content: Content;
  /** Absent for a stream that was given without its length. */
  readonly size: number | undefined;
}

export function listPayloads(payloads: Iterable<Payload> | Payload): ListedPayload[] {
  // A string or a byte array is iterable too, but is one payload and not a list of them.
  const isIterable = typeof payloads === 'object' && payloads !== null && Symbol.iterator in payloads;
  const list = isIterable && !ArrayBuffer.isView(payloads) ? [...payloads] : [payloads as Payload];
  return list.map((payload, input) => {
    const isWrapped = typeof payload === 'object' && payload !== null && 'content' in payload;
    const content = isWrapped ? payload.content : payload;
    // A wrapper may state the length, and so do some streams, such as the entries of node-tar.
    const stated: unknown = Object(payload).size;
    const size = stated !== undefined && (isWrapped || typeof stated === 'number') ? stated : sizeOf(content);
    return {
      content,
      size: size === undefined ? size : checkInteger(`the size of payload ${input}`, size as number),
    };
  });
}

/** Makes the pipeline throw `PAYLOAD_MISMATCH` unless a payload has from `least` to `most` bytes. */
export function lengthLimits(
  input: number,
  least: number,
  most: number,
  name = `payload ${input}`,
): Pick<PayloadHandler, 'maxLength' | 'checkLength'> {
  const mismatch = (problem: string): StowageError =>
    new StowageError('PAYLOAD_MISMATCH', `${name} ${problem}`, { details: { input } });
  return {
    maxLength: most,
    checkLength(length, isFinal) {
      if (length > most) throw mismatch(`has more than its ${most} bytes`);
      if (isFinal && length < least) throw mismatch(`ended after ${length} of ${least} bytes`);
    },
  };
}
