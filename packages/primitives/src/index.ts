export { adler32 } from './adler32.ts';
export { formatCount, formatDecimal, formatNumber, formatSize } from './amounts.ts';
export {
  type Backend,
  type BackendOptions,
  backendPicker,
  instantiateKernel,
  providedKernel,
} from './backend.ts';
export { ByteList } from './byte-list.ts';
export { ByteReader } from './byte-reader.ts';
export { type ByteSource, type RandomAccess, readRange, streamRange, toByteSource } from './byte-source.ts';
export { concatBytes, equalBytes, formatHex, isZero, parseHex, unshared, viewOf } from './bytes.ts';
export { checkBytes, checkChoice, checkInteger, checkLimit, checkVersion } from './checks.ts';
export { ChunkReader } from './chunk-reader.ts';
export {
  bufferResponse,
  type Content,
  chunksOf,
  collectBytes,
  type InputFile,
  isInputFile,
  isRereadable,
  sizeOf,
  toInputFile,
} from './content.ts';
export {
  describeValue,
  escapeText,
  isNotFound,
  isStowageError,
  StowageError,
  type StowageErrorOptions,
  withDetails,
} from './error.ts';
export type { ErrorCode, ErrorCodes, KnownErrorCode } from './error-code.ts';
export { checkFormat, Field } from './fields.ts';
export type { Files, Item, Trust } from './files/contract.ts';
export { isLikelySecret } from './likely-secret.ts';
export { createMemorySink, type MemorySink } from './memory-sink.ts';
export { checkPaths, type PathOptions, type UnsafeReason } from './paths.ts';
export type { Journal } from './publish/journal.ts';
export type { KeyGuard } from './publish/key-guard.ts';
export type { Cost, Plan, Quote } from './publish/plan.ts';
export { Rechunker } from './rechunker.ts';
export { extractKeyText, parseSecretKey } from './secret-key.ts';
export { createSha256, type Hasher, sha256 } from './sha256.ts';
export { type ByteSink, type NodeWritable, type Sink, type SinkWriter, withSink } from './sink.ts';
export { toReadableStream } from './streams.ts';
export { decodeText, decodeUtf8, encodeUtf8 } from './text.ts';
export { decodeVarint, encodeVarint, type Varint } from './varint.ts';
export {
  type AbortOptions,
  createQueue,
  mapConcurrent,
  type Progress,
  type Queue,
  sleep,
  throwIfAborted,
  untilAborted,
  type WorkOptions,
  yieldToEventLoop,
} from './work.ts';
