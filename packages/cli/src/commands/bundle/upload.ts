/** `bundle upload`. @module */
import { basename } from 'node:path';
import { fileJournal, journalPath, withBundleFile } from '@x/gf-bundle/node';
import {
  type BundleRecord,
  createServiceClient,
  createSigner,
  type DatabaseProblem,
  type Journal,
  quoteUpload,
  type ServiceClient,
  type UploadLimits,
  type UploadQuote,
} from '@x/gf-bundle/service';
import { isStowageError, StowageError, streamRange } from '@x/primitives';
import { parseHttpUrl } from '@x/primitives/http';
import type { Context, Report } from '../../shell/command.ts';
import { type ConfirmFlags, confirmSpending } from '../../shell/confirm.ts';
import { usageError, withHint } from '../../shell/exit.ts';
import { fields, formatSize } from '../../shell/format.ts';
import { isStream, isUrl, seekablePath } from '../../shell/input.ts';
import { refuseSigningKey } from '../../shell/key-guard.ts';
import { type KeyFlags, readKey } from '../../shell/keys.ts';
import { countEntries, showWarnings } from './describe.ts';
import { type BucketFlags, describeRecord, waitForSeal, withCommandHint } from './service.ts';

interface UploadFlags extends BucketFlags, UploadLimits, KeyFlags, ConfirmFlags {
  readonly name?: string;
  readonly journalDir?: string;
}

interface Upload extends UploadQuote {
  readonly path: string;
  readonly name: string;
}

type Uploaded = BundleRecord & { readonly sent: boolean };

export async function upload(context: Context, paths: string[], flags: UploadFlags): Promise<Report> {
  const { bucket, timeout, maxSize } = flags;
  const url = parseHttpUrl(flags.rpc);
  const names = await namesOf(paths, flags);
  const signer = createSigner(await readKey(flags));
  const uploads: Upload[] = [];
  for (const [i, path] of paths.entries())
    uploads.push(await quote(context, path, names[i] as string, flags));
  await confirmSpending(describeQuote(uploads, bucket, signer.address), flags);

  const results: Uploaded[] = [];
  let lastClient: ServiceClient | undefined;
  for (const { path, name } of uploads) {
    const journalFile = journalPath({ url, bucket, name }, flags.journalDir);
    const service = createServiceClient(url, { signer, timeout, journal: openJournal(context, journalFile) });
    const options = {
      maxSize,
      onProgress: context.onProgress,
      onCheckProgress: context.progress('reading back'),
    };
    const result = await withBundleFile(path, (bundle) =>
      service.uploadBundle(bucket, name, bundle, options),
    ).catch((error) => {
      const isBadJournal = isStowageError(error, 'INVALID_JOURNAL');
      throw withEarlierUploads(
        isBadJournal ? withHint(error, `it is at ${journalFile}`) : withCommandHint(error),
        results,
      );
    });
    if (!result.sent) context.warn(`the service has ${name} already, so nothing was sent`);
    results.push(result);
    lastClient = service;
  }
  // A new client would take a dropped connection for a wrong URL. One that has had an answer keeps trying.
  if (flags.wait && lastClient) await waitForAll(context, lastClient, results, flags);
  return {
    json: results.length === 1 ? (results[0] as Uploaded) : { bundles: results },
    text: () => results.flatMap(describeRecord),
    // With this, a report that stdout cannot take goes to stderr instead of being lost.
    onPrinted: () => {},
  };
}

async function namesOf(paths: readonly string[], { name }: UploadFlags): Promise<string[]> {
  if (name !== undefined && paths.length > 1) throw usageError('--name can name only one bundle');
  for (const path of paths) {
    if (isUrl(path)) throw usageError('a bundle to upload must be a file, or - for stdin');
    if (name === undefined && (await isStream(path))) throw usageError('stdin or a pipe needs --name');
  }
  const names = paths.map((path) => name ?? basename(path));
  if (new Set(names).size < names.length) throw usageError('two of the bundles have the same file name');
  return names;
}

async function quote(context: Context, argument: string, name: string, flags: UploadFlags): Promise<Upload> {
  const path = await seekablePath(argument);
  const onProblem = (problem: DatabaseProblem): void => context.warn(describeProblem(problem));
  const options = { maxSize: flags.maxSize, onProgress: context.progress('verifying'), onProblem };
  return withBundleFile(path, async (bundle) => {
    const found = await quoteUpload(bundle, options);
    showWarnings(context, bundle.warnings);
    const { source, entries } = bundle;
    const whole = [
      { name: argument, content: source },
      { name: "the bundle's name", content: name },
    ];
    await refuseSigningKey(context, flags, whole).catch(async (error) => {
      // Search again, entry by entry, so that the error names the files that hold the key.
      const contents = entries.map(({ name, offset, size }) => ({
        name,
        size,
        content: streamRange(source, offset, size),
      }));
      await refuseSigningKey(context, flags, contents);
      throw error;
    });
    return { ...found, path, name };
  }).catch((error) => {
    throw withCommandHint(error);
  });
}

function describeProblem({ reason, name, message }: DatabaseProblem): string {
  const inShellQuotes = name.replaceAll("'", "'\\''");
  const remedy =
    reason === 'long-content-type' ? `--file-type '${inShellQuotes}=application/octet-stream'` : '--split';
  return `${message}: pack with ${remedy}`;
}

function describeQuote(uploads: readonly Upload[], bucket: string, payer: string): string[] {
  const charged = formatSize(uploads.reduce((sum, { chargedSize }) => sum + chargedSize, 0));
  const lines = uploads.map(
    ({ name, files, size }) => `${bucket}/${name} (${countEntries(files)}, ${formatSize(size)})`,
  );
  return [
    ...lines.flatMap((line) => fields({ upload: `${line}, which anyone can read` })),
    ...fields({ 'cost  ': `a fee for each bundle, and rent on ${charged} for as long as it is kept`, payer }),
  ];
}

/** An upload does not need its journal, so a state folder that cannot be written is only a warning. */
function openJournal(context: Context, path: string): Journal {
  const journal = fileJournal(path);
  let hasWarned = false;
  function warn(error: unknown): undefined {
    if (!isStowageError(error)) throw error;
    if (!hasWarned)
      context.warn(`${error.message}; going on without a journal (--journal-dir names another folder)`);
    hasWarned = true;
  }
  return {
    load: () => Promise.resolve(journal.load()).catch(warn),
    save: (text) => Promise.resolve(journal.save(text)).catch(warn),
  };
}

/** Replaces each result with its sealed record. `--max-wait` is for all of them together. */
async function waitForAll(
  context: Context,
  service: ServiceClient,
  results: Uploaded[],
  flags: UploadFlags,
): Promise<void> {
  const deadline = Date.now() + (flags.maxWait ?? 3_600_000);
  for (const [i, { name, sent }] of results.entries()) {
    const maxWait = Math.max(0, deadline - Date.now());
    const sealed = await waitForSeal(context, service, name, { ...flags, maxWait }).catch((error) => {
      throw withEarlierUploads(error, results);
    });
    results[i] = { ...sealed, sent };
  }
}

function withEarlierUploads(error: unknown, results: readonly Uploaded[]): unknown {
  if (!isStowageError(error) || results.length === 0) return error;
  const accepted = results.map(({ name }) => name);
  const hint = [error.details.hint, `accepted so far, and not sent again by a rerun: ${accepted.join(', ')}`];
  const details = { ...error.details, accepted, hint: hint.filter(Boolean).join('; ') };
  return new StowageError(error.code, error.message, { cause: error, details });
}
