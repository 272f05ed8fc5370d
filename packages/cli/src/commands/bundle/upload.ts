/** `bundle upload`. @module */
import { basename } from 'node:path';
import { fileJournal, journalPath } from '@x/gf-bundle/node';
import { createSigner, type DatabaseProblem, type PublishQuote, planPublish } from '@x/gf-bundle/service';
import { isStowageError, type Journal } from '@x/primitives';
import { parseHttpUrl } from '@x/primitives/http';
import { withFileSources } from '@x/primitives/node';
import type { Context, Report } from '../../shell/command.ts';
import type { ConfirmFlags } from '../../shell/confirm.ts';
import { usageError } from '../../shell/exit.ts';
import { fields, formatSize } from '../../shell/format.ts';
import { isStream, isUrl, seekablePath } from '../../shell/input.ts';
import { withKeyGuard } from '../../shell/key-guard.ts';
import { readKey } from '../../shell/keys.ts';
import { publishPlan } from '../../shell/publish.ts';
import { describeContents } from './describe.ts';
import { type BucketFlags, describeRecord, waitOptions } from './service.ts';

interface UploadFlags extends BucketFlags, ConfirmFlags {
  readonly name?: string;
  readonly maxSize?: number;
  readonly journalDir?: string;
}

export async function upload(context: Context, inputs: string[], flags: UploadFlags): Promise<Report> {
  const { bucket, timeout, maxSize, wait } = flags;
  const url = parseHttpUrl(flags.rpc);
  await checkArguments(inputs, flags);
  const signer = await withKeyGuard(context, flags, createSigner(await readKey(flags)));
  return withFileSources(await Promise.all(inputs.map(seekablePath)), async (sources) => {
    const bundles = sources.map((bundle, i) => {
      const name = flags.name ?? basename(inputs[i] as string);
      const journal = optionalJournal(context, journalPath({ url, bucket, name }, flags.journalDir));
      return { name, bundle: { ...bundle, name: inputs[i] === '-' ? 'stdin' : inputs[i] }, journal };
    });
    const plan = await planPublish(url, bundles, {
      ...{ bucket, signer, timeout, maxSize, wait },
      ...waitOptions(context, flags),
      onProblem: (problem) => context.warn(describeProblem(problem)),
      onVerifyProgress: context.progress('verifying'),
      onCheckProgress: context.progress('reading back'),
    });
    return publishPlan(context, flags, {
      plan,
      describe: (quote) => describeQuote(quote, bucket, signer.address),
      report(results) {
        const repeated = results.filter(({ sent }) => !sent);
        for (const { name } of repeated) context.warn(`the service has ${name} already, so nothing was sent`);
        const json = (results.length === 1 && results[0]) || { bundles: results };
        return { json, text: () => results.flatMap(describeRecord) };
      },
    });
  });
}

async function checkArguments(inputs: readonly string[], { name }: UploadFlags): Promise<void> {
  if (name !== undefined && inputs.length > 1) throw usageError('--name can name only one bundle');
  for (const input of inputs) {
    if (isUrl(input)) throw usageError('a bundle to upload must be a file, or - for stdin');
    if (name === undefined && (await isStream(input))) throw usageError('stdin or a pipe needs --name');
  }
}

function describeProblem({ reason, name, message }: DatabaseProblem): string {
  if (reason === 'similar-name') return `${message}: pack with --split`;
  return `${message}: pack with --file-type '${name.replaceAll("'", "'\\''")}=application/octet-stream'`;
}

function describeQuote({ bundles, costs }: PublishQuote, bucket: string, payer: string): string[] {
  const charged = formatSize(Number(costs[0]?.amount));
  const uploads = bundles.map(({ name, files, size }) => describeContents(`${bucket}/${name}`, files, size));
  return [
    ...uploads.flatMap((upload) => fields({ upload: `${upload}, which anyone can read` })),
    ...fields({ 'cost  ': `a fee for each bundle, and rent on ${charged} for as long as it is kept`, payer }),
  ];
}

/** An upload does not need its journal, so a state folder that cannot be written is only a warning. */
function optionalJournal(context: Context, location: string): Journal {
  const journal = fileJournal(location);
  let hasWarned = false;
  function warn(error: unknown): undefined {
    if (!isStowageError(error)) throw error;
    const advice = 'going on without a journal (--journal-dir names another folder)';
    if (!hasWarned) context.warn(`${error.message}; ${advice}`);
    hasWarned = true;
  }
  return {
    location,
    load: () => Promise.resolve(journal.load()).catch(warn),
    save: (text) => Promise.resolve(journal.save(text)).catch(warn),
  };
}
