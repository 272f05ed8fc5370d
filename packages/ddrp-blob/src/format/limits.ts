/** The limits that apply unless an option changes them. */
export const BLOB_LIMITS: {
  /** How far ahead of a replica's clock a timestamp may be, in seconds. */
  readonly maxFutureSeconds: number;
  /** How much later than the version before it a `pip3` version must be stamped, in seconds. */
  readonly minSecondsBetweenVersions: number;
  /** The largest header file that is read, in bytes. */
  readonly maxHeaderSize: number;
  /** The largest proof file that is read, in bytes. A proof of a whole blob fits, even in UTF-16. */
  readonly maxProofSize: number;
} = /* @__PURE__ */ Object.freeze({
  maxFutureSeconds: 7200,
  minSecondsBetweenVersions: 3600,
  maxHeaderSize: 2 ** 16,
  maxProofSize: 80 * 2 ** 20,
});
