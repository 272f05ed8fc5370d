import { checkBytes } from '@x/primitives';
import type { SyncMultihashHasher } from 'multiformats/hashes/interface';
import { pieceMultihash, V2_HASH } from '../format/piece-cid.ts';
import { PieceHasher } from './piece-hasher.ts';

/** The type of {@link pieceMultihasher}. */
export interface PieceMultihasher extends SyncMultihashHasher<typeof V2_HASH> {}

const digest: PieceMultihasher['digest'] = (input) =>
  pieceMultihash(new PieceHasher().update(checkBytes('the input', input)).digest());

/** For whatever takes a multiformats hasher. With the `raw` codec, its digest is a PieceCID v2. */
export const pieceMultihasher: PieceMultihasher = {
  name: 'fr32-sha2-256-trunc254-padded-binary-tree',
  code: V2_HASH,
  digest,
  encode: (input) => digest(input).digest,
};
