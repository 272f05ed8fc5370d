/** The codes that each package throws. Every other package adds its own to this interface. */
export interface ErrorCodes {
  /** These mean the same in every protocol. */
  shared:
    | 'ABORTED'
    | 'BACKEND_UNAVAILABLE'
    | 'BAD_REPLY'
    | 'EMPTY_CONTENT'
    | 'FILE_NOT_FOUND'
    | 'HASH_MISMATCH'
    | 'HTTP_ERROR'
    | 'INSUFFICIENT_FUNDS'
    | 'INTERNAL_ERROR'
    | 'INVALID_ADDRESS'
    | 'INVALID_ARGUMENT'
    | 'INVALID_HEX'
    | 'INVALID_JOURNAL'
    | 'INVALID_KEY'
    | 'INVALID_PROOF'
    | 'INVALID_TEXT'
    | 'IO_ERROR'
    | 'KEY_IN_CONTENT'
    | 'LIMIT_EXCEEDED'
    | 'LOCKED'
    | 'MALFORMED_PROOF'
    | 'MISSING_PART'
    | 'NETWORK_ERROR'
    | 'NOT_CONFIRMED'
    | 'NO_SPACE'
    | 'OUTPUT_EXISTS'
    | 'PATH_NOT_FOUND'
    | 'REPLY_TOO_LARGE'
    | 'RPC_ERROR'
    | 'SHORT_READ'
    | 'SIZE_MISMATCH'
    | 'SOURCE_CHANGED'
    | 'TIMEOUT'
    | 'TRUNCATED'
    | 'UNRECOGNISED'
    | 'UNSAFE_NAME'
    | 'UNSUPPORTED_VERSION';
}

/** Every code of the Stowage packages that your program imports. docs/errors.md says what each one means. */
export type KnownErrorCode = ErrorCodes[keyof ErrorCodes];

/**
 * The `code` of a StowageError. Editors suggest the known codes, but any string is allowed, because later
 * releases add codes and your own code may throw its own.
 */
export type ErrorCode = KnownErrorCode | (string & {});
