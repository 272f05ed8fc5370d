export { JournalLog } from './journal.ts';
export { createKeyGuard } from './key-guard.ts';
export { confirmQuote, createPlan, type PlanOptions, type PlanRun } from './plan.ts';
