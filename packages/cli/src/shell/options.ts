/** Flags that mean the same in every command, and parsers of their values. @module */
import type { Backend } from '@x/primitives';
import { type Command, InvalidArgumentError, Option } from 'commander';

/** Reads a size such as `2048`, `1MiB`, `32 GiB` or `1.5 kB`. */
export function parseSize(text: string): number {
  const [, digits, prefix = '', binary] = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])(i)?b|b)?$/i.exec(text.trim()) ?? [];
  const power = prefix === '' ? 0 : 1 + 'kmgt'.indexOf(prefix.toLowerCase());
  const size = binary ? Number(digits) * 1024 ** power : Number(`${digits}e${3 * power}`);
  if (Number.isSafeInteger(size)) return size;
  throw new InvalidArgumentError('Expected whole bytes, such as 2048, 1MiB or "32 GiB".');
}

export function parseBigInt(text: string): bigint {
  if (/^\d{1,78}$/.test(text.trim())) return BigInt(text);
  throw new InvalidArgumentError('Expected a whole number.');
}

export function parseInteger(text: string): number {
  const value = Number(parseBigInt(text));
  if (Number.isSafeInteger(value)) return value;
  throw new InvalidArgumentError('Expected a number under 2^53.');
}

/** The parser of a flag that may be repeated. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export interface OutputFlags {
  readonly output: string;
  readonly force?: boolean;
}

/** Adds `-o` and `--force`. Write to them with `writeOutput`. */
export function withOutput(
  command: Command,
  what: string,
  { isOptional }: { isOptional?: boolean } = {},
): Command {
  const output = new Option('-o, --output <file>', `where to write ${what}, or - for stdout`);
  return command
    .addOption(output.makeOptionMandatory(!isOptional))
    .option('--force', 'replace the output if it exists');
}

const ALL_BACKENDS: readonly Backend[] = ['native', 'wasm', 'js'];

/** @param available the backends that this protocol has. Help and completion offer only those. */
export function backendOption(available: readonly Backend[] = ALL_BACKENDS): Option {
  return new Option('--backend <name>', 'which hashing code to use; the fastest is the default')
    .choices(available)
    .argParser((text) => {
      // A backend that only other protocols have goes on to the library, which gives BACKEND_UNAVAILABLE.
      if (ALL_BACKENDS.includes(text as Backend)) return text;
      throw new InvalidArgumentError(`Expected one of ${available.join(', ')}.`);
    });
}

/** Takes seconds and gives milliseconds, so that the flags can be passed on as a client's options. */
export function timeoutOption(): Option {
  return new Option('--timeout <seconds>', 'how long to wait for a server (default: 30)').argParser(
    (text) => {
      if (Number(text) > 0) return Math.ceil(1000 * Number(text));
      throw new InvalidArgumentError('Expected a number of seconds above 0.');
    },
  );
}
