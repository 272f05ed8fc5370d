/** Builds the native programs that piece commitments are compared with, into a cache outside the checkout. @module */
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** A program that takes a file and prints its root, or the reason why this machine cannot have it. */
export type Peer = { readonly program: string } | { readonly missing: string };

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'stowage', 'piece-peers');
const HASHTREE = 'github.com/pk910/hashtree-bindings';
const HASHTREE_KERNELS = { avx512: 'hashtree_sha256_avx512_x16', 'sha-ni': 'hashtree_sha256_shani_x2' };

export function buildHashhash(): Peer {
  return build('hashhash', (program) => execute('go', ['build', '-o', program, './hashhash']));
}

/** A plain C loop over hashtree's kernel for that instruction set. */
export function buildBaseline(kernel: keyof typeof HASHTREE_KERNELS): Peer {
  if (process.platform !== 'linux') return { missing: 'the baseline is built only on Linux' };
  return build(`baseline-${kernel}`, (program) => {
    const { Dir } = JSON.parse(execute('go', ['mod', 'download', '-json', HASHTREE]));
    const flags = ['-O3', '-march=native', '-z', 'noexecstack', `-DKERNEL=${HASHTREE_KERNELS[kernel]}`];
    execute('cc', [...flags, 'baseline/main.c', join(Dir, 'lib/linux_amd64/libhashtree.a'), '-o', program]);
  });
}

function build(name: string, compile: (program: string) => unknown): Peer {
  const program = join(CACHE, name + (process.platform === 'win32' ? '.exe' : ''));
  mkdirSync(CACHE, { recursive: true });
  try {
    compile(program);
    return { program };
  } catch (error) {
    const { code, path } = error as NodeJS.ErrnoException;
    if (code !== 'ENOENT') throw error;
    return { missing: `building the peer needs ${path}` };
  }
}

function execute(command: string, args: readonly string[]): string {
  return execFileSync(command, args, {
    cwd: import.meta.dirname,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
}
