import { BLOB } from './blob.ts';
import { BUNDLE } from './bundle.ts';
import { CKBFS } from './ckbfs.ts';
import { CAR, DEAL } from './deal.ts';
import { FACTOM } from './factom.ts';
import type { Format } from './format.ts';
import { PDP } from './pdp.ts';

/** Deals and bundles go first, because each starts with the first file that it holds, which may be of any kind. */
export const FORMATS: readonly Format[] = [DEAL, BUNDLE, CKBFS, FACTOM, BLOB, CAR, PDP];
