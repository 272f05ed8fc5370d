/** `deal audit`, and `deal list` of a whole set, which check each deal of a folder. @module */
import { type Audit, type AuditedDeal, auditDeals } from '@x/car-deal/audit';
import { escapeText } from '@x/primitives';
import type { Context, Report } from '../../shell/command.ts';
import { type Failure, usageError } from '../../shell/exit.ts';
import { count, fields, table } from '../../shell/format.ts';
import { type FolderFlags, versionLines, versionsJson, withDealSources } from './folders.ts';
import { isPublished } from './node-flags.ts';

export interface AuditFlags extends FolderFlags {
  /** From 0 to 1. */
  readonly sample?: number | undefined;
}

const MAX_NAMES_SHOWN = 10;

export function audit(context: Context, deals: readonly string[], flags: AuditFlags): Promise<Report> {
  const { sample = 0.01 } = flags;
  if (deals.some((deal) => isPublished(deal, {})))
    throw usageError(
      "give the last deal's /piece/CID URL at each provider; `deal status` checks a pdp:// identifier",
    );
  return withDealSources(context, deals, flags, async (sources, options) => {
    const found = await auditDeals(sources, { ...options, sample, onProgress: context.progress('checking') });
    const against = found.verifiedAgainst === 'deal' ? 'the deal CID given' : "the deals' own index";

    function text(): string[] {
      const rows = found.deals.map((deal) => {
        const { number, status, checkedCount, blockCount, cid, source = '' } = deal;
        return [number, status, `${checkedCount} of ${blockCount}`, cid, source];
      });
      const sections = [
        table(['>deal', 'status', '>blocks checked', 'piece', 'source'], rows),
        [...found.deals.flatMap(describeProblems), ...found.problems.map(escapeText)],
        versionLines(found.versions),
        fields({ 'checked against': against, 'can miss': describeMissed(found, sample) }),
      ];
      return sections
        .filter((lines) => lines.length > 0)
        .flatMap((lines, i) => (i > 0 ? ['', ...lines] : lines));
    }

    const json = { ...found, versions: versionsJson(found.versions), sample };
    return { json, text, failure: found.passed ? undefined : failureOf(found) };
  });
}

function describeProblems({ number, source, problems, files, fileCount }: AuditedDeal): string[] {
  if (problems.length === 0) return [];
  const names = files.slice(0, MAX_NAMES_SHOWN).map((name) => `  ${name}`);
  if (fileCount > names.length) names.push(`  and ${count(fileCount - names.length, 'other file')}`);
  const cost = fileCount === 0 ? '' : '. These files need what it did not give:';
  const copy = source === undefined ? '' : ` (${source})`;
  return [`deal ${number}${copy}: ${problems.join('; ')}${cost}`, ...names].map(escapeText);
}

function describeMissed({ deals }: Audit, sample: number): string | undefined {
  if (sample === 1) return undefined;
  if (sample === 0) return 'any damage to the files, as only the labels and indexes were read';
  const read = deals.filter(({ checkedCount }) => checkedCount > 0);
  const [worst] = read.toSorted((a, b) => b.mayMiss - a.mayMiss);
  const outside = 'any damage between the blocks. --sample 100% checks every byte';
  if (worst === undefined || worst.mayMiss === 0) return outside;
  return `up to ${count(worst.mayMiss, 'damaged block')} in one deal (more is found in 19 of 20 audits), and ${outside}`;
}

function failureOf({ deals, problems }: Audit): Failure {
  const failed = deals.filter(({ status }) => status !== 'ok');
  const [first] = failed;
  const others = failed.length > 1 ? `, and ${failed.length - 1} more failed` : '';
  const message =
    first === undefined ? problems.join('; ') : `deal ${first.number} is ${first.status}${others}`;
  return { code: 'AUDIT_FAILED', message };
}
