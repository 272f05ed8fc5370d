import { checkBytes } from '@x/primitives';
import type { MultihashDigest, SyncMultihashHasher } from 'multiformats/hashes/interface';
import { pieceMultihash, V2_HASH } from '../format/piece-cid.ts';
import { PieceHasher } from './piece-hasher.ts';

function digest(input: Uint8Array): MultihashDigest<typeof V2_HASH> {
  return pieceMultihash(new PieceHasher().update(checkBytes('the input', input)).digest());
}

/** For whatever takes a multiformats hasher. With the `raw` codec, its digest is a PieceCID v2. */
export const pieceMultihasher: SyncMultihashHasher<typeof V2_HASH> = {
  name: 'fr32-sha2-256-trunc254-padded-binary-tree',
  code: V2_HASH,
  digest,
  encode: (input) => digest(input).digest,
};
