import type { PiecePool } from '@x/data-segment';
import type { Progress } from '@x/primitives';

/** The first argument of every job. It fits the packages' options as it is. */
export interface JobContext {
  readonly pool: PiecePool | undefined;
  readonly onProgress: (progress: Progress) => void;
}
