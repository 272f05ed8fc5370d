export type { ByteSource } from '../byte-source.ts';
export type { Files, FileVisitor, Item, ListOptions, RangeOptions } from './contract.ts';
export { type Container, createFiles, type ItemIndex } from './create-files.ts';
export { openItem } from './open-item.ts';
export { SharedCache } from './shared-cache.ts';
export {
  type FailedFile,
  type PathsOptions,
  selectItems,
  type Verification,
  verifyFiles,
} from './verify-files.ts';
