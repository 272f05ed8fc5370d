export type { Comparison } from '../../operations/compare/compare.ts';
export { compareOnDisk } from './compare-on-disk.ts';
export { withFiles } from './with-files.ts';
