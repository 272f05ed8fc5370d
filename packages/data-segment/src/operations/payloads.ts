/** The forms in which a list of payloads can be given. @module */
import { type Content, checkInteger, StowageError, sizeOf } from '@x/primitives';
import type { PayloadHandler } from './pool/payload.ts';

/** Content, or a stream together with its length. A file from `listFiles` is the second kind. */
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
    const { content, size } =
      typeof payload === 'object' && payload !== null && 'content' in payload
        ? payload
        : { content: payload, size: sizeOf(payload) ?? ownSize(payload) };
    return { content, size: size === undefined ? size : checkInteger(`the size of payload ${input}`, size) };
  });
}

/** Some streams, such as the entries of node-tar, state their length. */
function ownSize(stream: unknown): number | undefined {
  const { size } = Object(stream);
  return typeof size === 'number' ? size : undefined;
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
