/** Keeps a signing key out of everything that is made public with it. @module */
import { type Content, chunksOf, type InputFile, isRereadable, sizeOf } from '../content.ts';
import { describeValue, StowageError } from '../error.ts';
import type { WorkOptions } from '../work.ts';
import { compileSecrets, type Secret, type SecretForms, SecretSearch } from './secret-search.ts';

/** How much of a stream is held back, so that no part of a key leaves before the whole key has been seen. */
const HELD_SIZE = 2 ** 17;

/**
 * Searches the names and content of files for a key, and returns the files to publish. A stream can be read only
 * once, so it comes back wrapped: it is searched as it is read, and fails before the key has left.
 * @throws {StowageError} `KEY_IN_CONTENT`, with each such file's `path`, or else its name, in `details.names`.
 */
export type KeyGuard = <F extends InputFile>(files: readonly F[], options?: WorkOptions) => Promise<F[]>;

/**
 * Creates the guard for some keys. A signer that is made from a key has one, as `keyGuard`, and every publish
 * calls it. It finds what {@link containsSecret} finds.
 * @example
 * ```js
 * import { createKeyGuard } from '@x/primitives/publish';
 *
 * const key = 'a1'.repeat(32);
 * const error = await createKeyGuard([key])([{ name: '.env', content: `KEY=${key}` }]).catch((thrown) => thrown);
 * console.log(error.code); // KEY_IN_CONTENT
 * ```
 */
export function createKeyGuard(secrets: readonly Secret[]): KeyGuard {
  const forms = compileSecrets(secrets);
  return async (files, { signal, onProgress } = {}) => {
    const rereadable = files.filter(({ content }) => isRereadable(content));
    const total = rereadable.reduce((sum, file) => sum + (sizeOf(file) ?? 0), 0);
    const names: string[] = [];
    let before = 0;
    for (const file of files) {
      const options: WorkOptions = {
        signal,
        onProgress: ({ done }) => onProgress?.({ done: before + done, total }),
      };
      if (forms.pattern.test(`${file.name} ${labelOf(file)} ${file.contentType}`)) {
        names.push('a file that is named after it');
      } else if (isRereadable(file.content)) {
        if (await search(file.content, forms, options)) names.push(labelOf(file));
        before += sizeOf(file) ?? 0;
      }
    }
    if (names.length > 0) throw keyInContent(names, 'nothing was sent');
    return files.map((file) =>
      isRereadable(file.content) ? file : { ...file, content: watch(file, forms) },
    );
  };
}

/**
 * Whether `content` holds one of the secrets. A key given as bytes or hex is found as hex in either case
 * (UTF-8 or UTF-16), as base64 and as raw bytes; any other text is found as UTF-8 or UTF-16. If the content is a
 * gzip or zip file, the first 512 MiB that it unpacks to are searched too. Other compression hides a key.
 * @example
 * ```js
 * import { containsSecret } from '@x/primitives/node';
 *
 * const key = 'a1'.repeat(32);
 * console.log(await containsSecret(`KEY=0x${key.toUpperCase()}`, [key])); // true
 * ```
 */
export async function containsSecret(
  content: Content,
  secrets: readonly Secret[],
  options: WorkOptions = {},
): Promise<boolean> {
  return search(content, compileSecrets(secrets), options);
}

async function search(content: Content, forms: SecretForms, options: WorkOptions): Promise<boolean> {
  const search = new SecretSearch(forms);
  try {
    for await (const chunk of chunksOf(content, options)) {
      await search.input.write(chunk);
      if (search.isFound) break;
    }
  } finally {
    await search.input.end();
  }
  return search.isFound;
}

/** Not a generator, because closing one would wait for a stream that has stalled. */
function watch(file: InputFile, forms: SecretForms): ReadableStream<Uint8Array> {
  const stop = new AbortController();
  const chunks = chunksOf(file.content, { signal: stop.signal });
  const search = new SecretSearch(forms);
  const held: Uint8Array[] = [];
  let heldSize = 0;

  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    while (heldSize - (held[0]?.length ?? 0) < HELD_SIZE) {
      const next = await chunks.next();
      await (next.done ? search.input.end() : search.input.write(next.value));
      if (search.isFound) {
        cancel();
        throw keyInContent([labelOf(file)], 'that part was not sent');
      }
      if (next.done) {
        for (const chunk of held) controller.enqueue(chunk);
        return controller.close();
      }
      held.push(new Uint8Array(next.value));
      heldSize += next.value.length;
    }
    const chunk = held.shift() as Uint8Array;
    heldSize -= chunk.length;
    controller.enqueue(chunk);
  }

  function cancel(): void {
    stop.abort();
    chunks.return(undefined).catch(() => {});
  }

  return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
}

function labelOf(file: InputFile): string {
  return 'path' in file && typeof file.path === 'string' ? file.path : file.name;
}

function keyInContent(names: readonly string[], outcome: string): StowageError {
  const where = names.map(describeValue).join(', ');
  const message = `your secret key is in ${where}, and anyone could read it there, so ${outcome}`;
  return new StowageError('KEY_IN_CONTENT', message, { details: { names } });
}
