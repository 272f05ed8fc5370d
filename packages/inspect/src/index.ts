export {
  type CompareOptions,
  type Comparison,
  type ComparisonProgress,
  compareLayouts,
  type HeldLayout,
  type RefusedLayout,
} from './operations/compare/compare.ts';
export type { Protocol } from './operations/compare/round-trips.ts';
export type { Fact, Finding, FindingKind } from './operations/inspect/finding.ts';
export { inspectIdentifier } from './operations/inspect/identifiers.ts';
export { inspectFile } from './operations/inspect/inspect-file.ts';
