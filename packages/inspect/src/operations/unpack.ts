/** Opens a stored file that is itself a container. @module */
import {
  type ByteSource,
  type Files,
  isStowageError,
  StowageError,
  type Trust,
  withDetails,
} from '@x/primitives';
import { openItem, selectItems } from '@x/primitives/files';
import type { OpenFilesOptions } from '../formats/format.ts';
import { openContainers } from './open-containers.ts';

const STRONGEST_FIRST: readonly Trust[] = ['identifier', 'index', 'checksum', 'none'];

/** Several stored files must be the parts of one set. `trusted` has been checked against `outer` already. */
export async function unpackIfAsked(outer: Files, options: OpenFilesOptions): Promise<Files> {
  const { unpack, partial, signal } = options;
  if (!unpack) return outer;
  const items = await selectItems(outer, { paths: Array.isArray(unpack) ? unpack : undefined, signal });
  const stored = items.filter(({ type }) => type === 'file');
  if (stored.length === 0) throw new StowageError('PATH_NOT_FOUND', 'there is no stored file to unpack');
  const sources: ByteSource[] = [];
  for (const item of stored) sources.push(await openItem(outer, item, { signal }));
  const inner = await openContainers(sources, { partial, signal }).catch((error) => {
    if (!isStowageError(error) || error.code === 'ABORTED') throw error;
    if (stored.length === 1) throw withDetails(error, {}, `cannot unpack the stored file: ${error.message}`);
    const message = `cannot unpack the ${stored.length} stored files as one set: ${error.message}`;
    throw withDetails(
      error,
      { hint: 'to unpack only one, give its name (--unpack-path)', ...error.details },
      message,
    );
  });
  return {
    ...inner,
    // Every byte passes both checks.
    trust: STRONGEST_FIRST.find((trust) => trust === outer.trust || trust === inner.trust) as Trust,
    id: outer.id,
    warnings: [...outer.warnings, ...inner.warnings],
  };
}
