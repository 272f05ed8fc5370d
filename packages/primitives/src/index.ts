export { adler32 } from './adler32.ts';
export { type Backend, type BackendOptions, backendPicker, instantiateKernel } from './backend.ts';
export { ByteReader } from './byte-reader.ts';
export { type ByteSource, type RandomAccess, readRange, streamRange, toByteSource } from './byte-source.ts';
export { concatBytes, equalBytes, formatHex, isZero, parseHex, unshared, viewOf } from './bytes.ts';
export { checkBytes, checkChoice, checkInteger, checkLimit } from './checks.ts';
export { type Content, chunksOf, collectBytes, sizeOf } from './content.ts';
export {
  describeValue,
  escapeText,
  isStowageError,
  StowageError,
  type StowageErrorOptions,
} from './error.ts';
export type { ErrorCode, KnownErrorCode } from './error-code.ts';
export { Field } from './fields.ts';
export { isLikelySecret } from './likely-secret.ts';
export { createMemorySink, type MemorySink } from './memory-sink.ts';
export { checkPaths, type PathOptions, type UnsafeReason } from './paths.ts';
export { extractKeyText, parseSecretKey } from './secret-key.ts';
export { createSha256, type Hasher, sha256 } from './sha256.ts';
export { type ByteSink, type NodeWritable, type Sink, type SinkWriter, withSink } from './sink.ts';
export { decodeText, decodeUtf8, encodeUtf8 } from './text.ts';
export { decodeVarint, encodeVarint, type Varint } from './varint.ts';
export {
  type AbortOptions,
  mapConcurrent,
  type Progress,
  sleep,
  throwIfAborted,
  untilAborted,
  type WorkOptions,
  yieldToEventLoop,
} from './work.ts';
