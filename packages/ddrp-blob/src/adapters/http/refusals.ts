/**
 * The error codes that a server passes on to a client whose update it refuses, with their HTTP statuses.
 * Any other error is not passed on, because its message may name files on the server.
 */
export const REFUSAL_STATUSES: Readonly<Record<string, number>> = {
  INVALID_MESSAGE: 400,
  INVALID_NAME: 400,
  UNSUPPORTED_VERSION: 400,
  INVALID_SEAL: 403,
  NO_OWNER: 403,
  KEY_CHANGED: 403,
  BLOB_NOT_FOUND: 409,
  EQUIVOCATION: 409,
  // Not 429, which clients retry at once: the owner has to sign a later timestamp, or wait for minutes.
  RATE_LIMITED: 409,
  ROOT_MISMATCH: 409,
  LIMIT_EXCEEDED: 413,
  FUTURE_TIMESTAMP: 422,
  INVALID_PARTITIONS: 422,
  OUTSIDE_PARTITION: 422,
};
