/** `bundle checksums` and `bundle audit`. @module */
import { auditObject, type ChecksumOptions, computeChecksums } from '@x/gf-bundle';
import type { Content } from '@x/primitives';
import { withFileSource } from '@x/primitives/node';
import type { Context, Report } from '../../shell/command.ts';
import { count, fields } from '../../shell/format.ts';
import { isStream, isUrl, streamInput } from '../../shell/input.ts';
import { type ChecksumStyle, checksumFields, formatChecksums } from './describe.ts';
import { type RemoteFlags, withRemote } from './input.ts';

interface ChecksumFlags extends ChecksumOptions, ChecksumStyle, RemoteFlags {}

export async function checksums(context: Context, file: string, flags: ChecksumFlags): Promise<Report> {
  const result = await withContent(context, file, flags, (content) =>
    computeChecksums(content, { ...flags, onProgress: context.onProgress }),
  );
  const checksums = formatChecksums(result.checksums, flags);
  const advice = flags.base64 ? [] : ["These are hex. To paste them into Greenfield's tools, add --base64."];
  return {
    json: { ...result, checksums },
    text: () => [...fields({ size: count(result.size, 'byte'), ...checksumFields(checksums) }), ...advice],
  };
}

export async function audit(
  context: Context,
  file: string,
  url: string,
  flags: ChecksumFlags,
): Promise<Report> {
  const { fetchObjectInfo } = await import('@x/gf-bundle/http');
  const object = await fetchObjectInfo(url, flags);
  const result = await withContent(context, file, flags, (content) =>
    auditObject(content, object, { ...flags, onProgress: context.onProgress }),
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
  context: Context,
  file: string,
  flags: RemoteFlags,
  use: (content: Content) => Promise<T>,
): Promise<T> {
  if (isUrl(file)) return withRemote(context, file, flags, use);
  return (await isStream(file)) ? use(streamInput(file)) : withFileSource(file, use);
}
