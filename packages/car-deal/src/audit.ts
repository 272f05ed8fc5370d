/** Checks by random samples that the deals of a folder are still there. @module */
export type { Cid } from '@x/data-segment';
export {
  type Audit,
  type AuditedDeal,
  type AuditOptions,
  auditDeals,
} from './operations/audit/audit-deals.ts';
