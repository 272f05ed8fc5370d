/** `bundle checksums` and `bundle audit`. @module */
import { auditObject, type ChecksumOptions, computeChecksums } from '@x/gf-bundle';
import type { Content } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { count, fields } from '../../shell/format.ts';
import { isUrl, withContent } from '../../shell/input.ts';
import { checksumFields, formatChecksums } from './describe.ts';
import { type BundleFlags, openRemote } from './input.ts';

type Flags = ChecksumOptions & BundleFlags & { readonly base64?: boolean };

export async function checksums(context: Context, file: string, flags: Flags): Promise<Report> {
  const result = await withData(file, flags, (content) =>
    computeChecksums(content, { ...flags, onProgress: context.onProgress }),
  );
  const checksums = formatChecksums(result.checksums, flags.base64);
  const advice = flags.base64 ? [] : ["These are hex. To paste them into Greenfield's tools, add --base64."];
  return {
    json: { ...result, checksums },
    text: () => [...fields({ size: count(result.size, 'byte'), ...checksumFields(checksums) }), ...advice],
  };
}

export async function audit(context: Context, file: string, url: string, flags: Flags): Promise<Report> {
  const { fetchObjectInfo } = await import('@x/gf-bundle/http');
  const object = await fetchObjectInfo(url, flags);
  const result = await withData(file, flags, (content) =>
    auditObject(content, object, { ...flags, onProgress: context.onProgress }),
  );
  const { status, differences, size } = result;
  const failure =
    status === 'mismatch'
      ? { code: 'OBJECT_MISMATCH', message: `the object differs from the file in ${differences.join(', ')}` }
      : { code: 'NOT_SEALED', message: `the object matches the file, but is ${status} and not sealed` };
  const lines = fields({
    status,
    file: count(size, 'byte'),
    object: `${count(object.size, 'byte')}, ${object.status}`,
  });
  return {
    json: { ...result, object },
    text: () => lines,
    failure: status === 'stored' ? undefined : failure,
  };
}

async function withData<T>(file: string, flags: Flags, use: (content: Content) => Promise<T>): Promise<T> {
  return isUrl(file) ? use(await openRemote(file, flags)) : withContent(file, use);
}
