/** Errors that tell how far an upload has come, and how to go on. @module */
import { describeValue, isStowageError, StowageError, withDetails } from '@x/primitives';

/** What is being uploaded. An object's bundle is not always known. */
interface Subject {
  readonly bucket: string;
  readonly bundle?: string | undefined;
  readonly object?: string | undefined;
}

/** The `details` of every error once a request has been sent. The bucket's owner pays for an upload that was accepted. */
type UploadDetails = Subject & { readonly upload: 'accepted' | 'refused' | 'unknown' };

/** Adds the state of the upload to a failure, and keeps its code. */
export function withUploadDetails(error: unknown, details: UploadDetails): unknown {
  if (!isStowageError(error) || 'upload' in error.details) return error;
  const subject = describeSubject(details);
  const states = {
    refused: '',
    accepted: `. The service has accepted ${subject}, and the bucket will be billed for it. Run the same call again to continue; nothing is sent twice`,
    unknown: `. The service may have accepted ${subject}. Run the same call again: it asks first, and sends only what is missing`,
  };
  return withDetails(error, details, error.message + states[details.upload]);
}

export function nameTaken(problem: string, details: Subject): StowageError {
  return new StowageError('NAME_TAKEN', problem, {
    details: { ...details, upload: 'refused', hint: 'choose another name' },
  });
}

/** The service accepted an upload, and serves other bytes for it. */
export function wrongContentStored(entry: string, details: Subject): StowageError {
  const problem = `the service accepted ${describeSubject(details)}, but holds other bytes for ${describeValue(entry)}`;
  const cause =
    'It has probably kept an earlier upload of that name, which will go on chain and be billed instead';
  return new StowageError('OBJECT_MISMATCH', `${problem}. ${cause}`, {
    details: { ...details, upload: 'accepted', entry, hint: 'upload again under another name' },
  });
}

/** The service has the same bytes under this name, but the parts that it does not serve may differ. */
export function cannotCompare(details: Subject, hint: string): StowageError {
  const found = `the service has ${describeSubject(details)} already, and the bytes that it serves match`;
  const doubt =
    'Its tags, and files with unusual names, cannot be fetched, and no journal records the upload, so it may still differ. Nothing was added';
  return new StowageError('UPLOAD_UNCERTAIN', `${found}. ${doubt}`, {
    details: { ...details, upload: 'unknown', reason: 'cannot-compare', hint },
  });
}

function describeSubject({ bucket, bundle, object }: Subject): string {
  const place = describeValue(bundle === undefined ? bucket : `${bucket}/${bundle}`);
  return object === undefined ? place : `${describeValue(object)} in ${place}`;
}
