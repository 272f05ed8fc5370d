/** Finding the bucket and its provider, or a provider for a new bucket. @module */
import { describeValue, StowageError } from '@x/primitives';
import type { Provider } from '../adapters/provider.ts';
import type { Bucket, ProviderRecord } from '../format/replies.ts';
import type { Connection } from './connect.ts';

/** Whether a bucket may be created, and where. */
export interface NewBucketOptions {
  /** Creates the bucket if there is none of that name. */
  readonly createBucket?: boolean | undefined;
  /** The id of a new bucket's primary provider. Default: the first that is in service, has room and answers. */
  readonly provider?: number | undefined;
}

/** Where the objects go. */
export interface Destination {
  /** Absent if the bucket has yet to be created. */
  readonly bucket: Bucket | undefined;
  readonly family: number;
  readonly record: ProviderRecord;
  readonly provider: Provider;
}

/** @throws {StowageError} `BUCKET_NOT_FOUND`, `NAME_TAKEN` or `NO_PROVIDER`. */
export async function findDestination(
  { chain, bucket: name, owner }: Connection,
  options: NewBucketOptions,
  open: (endpoint: string) => Provider,
): Promise<Destination> {
  const bucket = await chain.bucket(name);
  if (bucket === undefined && !options.createBucket)
    throw new StowageError('BUCKET_NOT_FOUND', `there is no bucket named ${describeValue(name)}`);
  if (bucket !== undefined && bucket.owner !== owner) {
    const message = `the bucket ${describeValue(name)} belongs to ${bucket.owner}, and you are ${owner}; all accounts share one set of bucket names`;
    throw new StowageError('NAME_TAKEN', message, { details: { owner: bucket.owner } });
  }

  const wanted = bucket === undefined ? options.provider : await chain.primaryOf(bucket.family);
  const records = (await chain.providers()).filter(({ id }) => wanted === undefined || id === wanted);
  const faults: string[] = [];
  for (const record of records.toSorted((a, b) => a.id - b.id)) {
    const provider = open(record.endpoint);
    if (bucket !== undefined) return { bucket, family: bucket.family, record, provider };
    const family = record.isInService ? await chain.familyOf(record.id) : undefined;
    if (family !== undefined && (await provider.isAlive())) return { bucket, family, record, provider };
    const fault = family === undefined ? 'has no room' : 'does not answer';
    faults.push(`provider ${record.id} ${record.isInService ? fault : 'is not in service'}`);
  }
  const reasons = faults.join(', ') || `the chain lists no provider ${wanted ?? 'at all'}`;
  throw new StowageError('NO_PROVIDER', `no provider can take the bucket: ${reasons}`);
}
