/** Lotus's JSON carries parameters, return values and event entries as CBOR in base64. @module */
import { Field } from '@x/primitives';
import { decode } from 'cborg';
import { base64pad } from 'multiformats/bases/base64';
import { CID_TAG } from '../../format/proof-formats/ipld.ts';

/** A link comes out as its bytes: a zero, and then the CID. */
export function readCbor(field: Field, subject: string): Field {
  const text = field.string();
  try {
    const value = decode(base64pad.baseDecode(text), {
      tags: { [CID_TAG]: (decodeContent) => decodeContent() },
    });
    return new Field(value, 'BAD_REPLY', subject);
  } catch {
    return field.expected('CBOR in base64');
  }
}
