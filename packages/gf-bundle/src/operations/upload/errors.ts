/** Errors that tell how far an upload has come, and how to go on. @module */
import { describeValue, isStowageError, StowageError } from '@x/primitives';

/** The `details` of every error that is thrown once a request has been sent. */
export interface UploadDetails {
  readonly bucket: string;
  /** The bundle's name, if it is known. */
  readonly bundle?: string | undefined;
  readonly object?: string | undefined;
  /** What the service did with the upload. The bucket's owner pays for one that it accepted. */
  readonly upload: 'accepted' | 'refused' | 'unknown';
}

/** Adds the state of the upload to a failure, and keeps its code. */
export function withUploadDetails(error: unknown, details: UploadDetails): unknown {
  if (!isStowageError(error) || 'upload' in error.details) return error;
  return new StowageError(error.code, error.message + describeState(details), {
    cause: error,
    details: { ...error.details, ...details },
  });
}

export function nameTaken(problem: string, details: Omit<UploadDetails, 'upload'>): StowageError {
  return new StowageError('NAME_TAKEN', problem, {
    details: { ...details, upload: 'refused', hint: 'choose another name' },
  });
}

/** The service accepted an upload, and serves other bytes for it. */
export function wrongContentStored(entry: string, details: Omit<UploadDetails, 'upload'>): StowageError {
  const problem = `the service accepted ${describeSubject(details)}, but holds other bytes for ${describeValue(entry)}`;
  const cause =
    'It has probably kept an earlier upload of that name, which will go on chain and be billed instead';
  return new StowageError('OBJECT_MISMATCH', `${problem}. ${cause}`, {
    details: { ...details, upload: 'accepted', entry, hint: 'upload again under another name' },
  });
}

/** The service has the same bytes under this name, but the parts that it does not serve may differ. */
export function cannotCompare(details: Omit<UploadDetails, 'upload'>, hint: string): StowageError {
  const found = `the service has ${describeSubject(details)} already, and the bytes that it serves match`;
  const doubt =
    'Its tags, and files with unusual names, cannot be fetched, and no journal records the upload, so it may still differ. Nothing was added';
  return new StowageError('UPLOAD_UNCERTAIN', `${found}. ${doubt}`, {
    details: { ...details, upload: 'unknown', reason: 'cannot-compare', hint },
  });
}

function describeState(details: UploadDetails): string {
  const subject = describeSubject(details);
  if (details.upload === 'refused') return '';
  return details.upload === 'accepted'
    ? `. The service has accepted ${subject}, and the bucket will be billed for it. Run the same call again to continue; nothing is sent twice`
    : `. The service may have accepted ${subject}. Run the same call again: it asks first, and sends only what is missing`;
}

function describeSubject({ bucket, bundle, object }: Omit<UploadDetails, 'upload'>): string {
  const place = describeValue(bundle === undefined ? bucket : `${bucket}/${bundle}`);
  return object === undefined ? place : `${describeValue(object)} in ${place}`;
}
