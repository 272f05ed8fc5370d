/** Flags that mean the same in every command, and parsers of their values. @module */
import { type Command, InvalidArgumentError, Option } from 'commander';

/** `2048`, `1MiB`, `32 GiB`, `1.5 kB`. */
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

export interface OutputFlags {
  readonly output: string;
  readonly force?: boolean;
}

export function withOutput(command: Command, what: string): Command {
  return command
    .requiredOption('-o, --output <file>', `where to write ${what}, or - for stdout`)
    .option('--force', 'replace what is there');
}

export function backendOption(): Option {
  return new Option('--backend <tier>', 'force a tier; the fastest is the default').choices([
    'native',
    'wasm',
    'js',
  ]);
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
