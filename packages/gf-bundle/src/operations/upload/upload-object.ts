/** Sending one file into the bucket's open bundle, for the service to assemble. @module */
import {
  type AbortOptions,
  checkLimit,
  collectBytes,
  concatBytes,
  describeValue,
  equalBytes,
  formatHex,
  StowageError,
  sha256,
} from '@x/primitives';
import { type Connection, nameTaken } from '../../adapters/service/connection.ts';
import { checkEntryName, checkTagsSize, MAX_OBJECT_SIZE } from '../../format/service-limits.ts';
import { parseReply } from '../../format/service-replies.ts';
import {
  formatTags,
  headerBytes,
  multipartFrame,
  type ServiceHeaders,
} from '../../format/service-request.ts';
import { type BundleFile, checkPromisedSize, labelsOf } from '../write/bundle-file.ts';
import { findObject, queryOpenBundle } from './wait.ts';

/** Returns the name of the bundle that holds the file. */
export async function uploadObject(
  connection: Connection,
  bucket: string,
  file: BundleFile,
  { signal }: AbortOptions,
): Promise<string> {
  const labels = headersOf(file);
  const { name } = file;
  // Refuses a name that no URL can hold: the object could never be looked for, or read.
  connection.urlOf(name);
  const bytes = await collectBytes(file.content, { maxSize: MAX_OBJECT_SIZE, signal });
  checkPromisedSize(file, bytes.length);
  const { type, head, tail } = multipartFrame(crypto.randomUUID());
  const body = concatBytes([head, bytes, tail]);
  checkLimit(`the size of ${describeValue(name)} with its framing`, body.length, MAX_OBJECT_SIZE);
  const headers = { ...labels, 'content-type': type, 'x-bundle-file-sha256': formatHex(sha256(bytes)) };

  const openName = async (): Promise<string | undefined> =>
    (await queryOpenBundle(connection, bucket, { signal }))?.name;

  async function isIn(bundle: string | undefined): Promise<boolean> {
    const found =
      bundle === undefined ? undefined : await findObject(connection, { bucket, bundle, name }, { signal });
    if (found === undefined || equalBytes(found, bytes)) return found !== undefined;
    throw nameTaken(name, `the bundle ${describeValue(bundle)}`);
  }

  const before = await openName();
  if (before !== undefined && (await isIn(before))) return before;

  async function send(): Promise<string> {
    const upload = { body, size: body.length };
    return parseReply(await connection.post('uploadObject', { bucket, headers, upload, signal }))
      .get('bundleName')
      .string();
  }

  async function findResult(): Promise<string | undefined> {
    const now = await openName();
    for (const bundle of new Set([before, now])) if (await isIn(bundle)) return bundle;
    // Only a bundle that stayed open proves that the file went into no other.
    if (before !== undefined && before === now) return undefined;
    const doubt = 'it may be in a bundle that the service has finalized since, so it was not sent again';
    throw new StowageError('UPLOAD_UNCERTAIN', `the reply for ${describeValue(name)} was lost; ${doubt}`);
  }

  return connection.atMostOnce(send, findResult, { signal });
}

function headersOf(file: BundleFile): ServiceHeaders {
  const { name, contentType, tags } = labelsOf(file);
  checkEntryName(name);
  checkTagsSize(formatTags(tags));
  const headers = {
    'x-bundle-file-name': name,
    'x-bundle-content-type': contentType || 'application/octet-stream',
    ...(tags.size > 0 && { 'x-bundle-tags': formatTags(tags) }),
  };
  for (const value of Object.values(headers)) headerBytes(value);
  return headers;
}
