/** `bundle checksums` and `bundle audit`. @module */
import { auditObject, type ChecksumOptions, computeChecksums } from '@x/gf-bundle';
import { fetchObjectInfo, openRemoteSource, type RemoteOptions } from '@x/gf-bundle/http';
import type { Content } from '@x/primitives';
import { withFileSource } from '@x/primitives/node';
import type { Context, Report } from '../../shell/command.ts';
import { count, fields } from '../../shell/format.ts';
import { isStream, isUrl, streamInput } from '../../shell/input.ts';
import { checksumFields } from './describe.ts';

interface ChecksumFlags extends ChecksumOptions, RemoteOptions {}

export async function checksums(
  { onProgress }: Context,
  file: string,
  flags: ChecksumFlags,
): Promise<Report> {
  const json = await withContent(file, flags, (content) =>
    computeChecksums(content, { ...flags, onProgress }),
  );
  return { json, text: () => fields({ size: count(json.size, 'byte'), ...checksumFields(json.checksums) }) };
}

export async function audit(
  { onProgress }: Context,
  file: string,
  url: string,
  flags: ChecksumFlags,
): Promise<Report> {
  const object = await fetchObjectInfo(url, flags);
  const result = await withContent(file, flags, (content) =>
    auditObject(content, object, { ...flags, onProgress }),
  );
  const { status, differences, size } = result;
  const failure =
    status === 'mismatch'
      ? { code: 'OBJECT_MISMATCH', message: `the object differs from the file in ${differences.join(', ')}` }
      : { code: 'NOT_SEALED', message: `the object matches the file, but is ${status} and not sealed` };
  return {
    json: { ...result, object },
    text: () =>
      fields({
        status,
        file: count(size, 'byte'),
        object: `${count(object.size, 'byte')}, ${object.status}`,
      }),
    failure: status === 'stored' ? undefined : failure,
  };
}

async function withContent<T>(
  file: string,
  flags: RemoteOptions,
  use: (content: Content) => Promise<T>,
): Promise<T> {
  if (isUrl(file)) return use(await openRemoteSource(file, flags));
  return (await isStream(file)) ? use(streamInput(file)) : withFileSource(file, use);
}
