export { JournalLog } from './journal.ts';
export type { KeyGuard } from './key-guard.ts';
export { createKeyGuard } from './key-guard.ts';
export type { Plan } from './plan.ts';
export { confirmQuote, createPlan, type PlanOptions, type PlanRun } from './plan.ts';
