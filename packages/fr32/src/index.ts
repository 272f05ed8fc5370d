export type * from './error-codes.ts';
export { pad, unpad } from './padding.ts';
export { type ByteRange, type CoveringRange, paddedRange, unpaddedRange } from './ranges.ts';
export { paddedSize, unpaddedSize } from './sizes.ts';
export { padStream, unpadStream } from './streams.ts';
