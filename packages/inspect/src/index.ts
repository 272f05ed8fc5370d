export type { Route } from '@x/car-deal/provider';
export type { Item, Trust } from '@x/primitives';
export type { Fact, Finding, FindingKind } from './formats/finding.ts';
export type { OpenedFiles, OpenFilesOptions, Protocol } from './formats/format.ts';
export {
  type CompareOptions,
  type Comparison,
  type ComparisonProgress,
  compareLayouts,
  formatCost,
  type HeldLayout,
  type RefusedLayout,
} from './operations/compare/compare.ts';
export { findDamage } from './operations/inspect/find-damage.ts';
export { inspectIdentifier } from './operations/inspect/identifiers.ts';
export { inspectFile } from './operations/inspect/inspect-file.ts';
export { openFiles } from './operations/open-files.ts';
