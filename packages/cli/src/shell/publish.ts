/** How every command that pays runs its plan. @module */
import type { Journal, Plan, Quote } from '@x/primitives';
import type { Context, Report } from './command.ts';
import { type ConfirmFlags, confirmSpending } from './confirm.ts';

export interface PaidWrite<Result, Q extends Quote> {
  readonly plan: Pick<Plan<Result, Q>, 'publish'>;
  /** If it has `remove`, that is called once the report has been printed. */
  readonly journal?: (Journal & { remove?(): Promise<void> }) | undefined;
  /** The escaped lines that show what is left to pay, or nothing if the money is not real. */
  describe(quote: Q): readonly string[] | undefined | Promise<readonly string[] | undefined>;
  report(result: Result): Report;
}

/** Shows the price, asks the user, publishes, and returns a report that is not lost if stdout fails. */
export async function publishPlan<Result, Q extends Quote>(
  context: Context,
  flags: ConfirmFlags,
  { plan, journal, describe, report }: PaidWrite<Result, Q>,
): Promise<Report> {
  async function confirm(quote: Q): Promise<void> {
    for (const warning of quote.warnings ?? []) context.warn(warning);
    const lines = await describe(quote);
    if (lines !== undefined) await confirmSpending(lines, flags);
  }
  const result = await plan.publish({ journal, confirm, onProgress: context.onProgress });
  return { ...report(result), onPrinted: () => journal?.remove?.() };
}
