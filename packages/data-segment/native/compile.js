// Compiles the addon with the system's C compiler. It needs neither node-gyp nor a download.
import { execFileSync } from 'node:child_process';
import { readdirSync, renameSync, rmSync } from 'node:fs';
import headers from 'node-api-headers';

const SOURCES = import.meta.dirname;

/**
 * Writes the addon to `output`, whole or not at all. The variable CC names the compiler.
 * @param {string} output
 * @param {string[]} extraFlags
 */
export function compileAddon(output, extraFlags = []) {
  // On Windows, gcc does not align the stack for 512-bit vectors.
  const defaultCompiler = process.platform === 'win32' ? 'clang' : 'cc';
  const [compiler, ...compilerFlags] = (process.env.CC?.trim() || defaultCompiler).split(/\s+/);
  const sources = readdirSync(SOURCES).filter((name) => name.endsWith('.c'));
  const scratch = `${output}.${process.pid}`;
  try {
    run(compiler, [
      ...compilerFlags,
      ...['-std=gnu11', '-O2', '-Wall', '-Wextra', '-shared', '-I', headers.include_dir],
      ...sources,
      ...platformFlags(scratch),
      ...extraFlags,
      ...['-o', `${scratch}.node`],
    ]);
    renameSync(`${scratch}.node`, output);
  } finally {
    for (const ending of ['node', 'lib', 'exp', 'imports.lib'])
      rmSync(`${scratch}.${ending}`, { force: true });
  }
}

function platformFlags(scratch) {
  if (process.platform === 'win32') {
    // A DLL must name the program that provides Node-API, which takes an import library.
    const imports = `${scratch}.imports.lib`;
    run('llvm-dlltool', ['-m', 'i386:x86-64', '-d', headers.def_paths.node_api_def, '-l', imports]);
    return [imports];
  }
  const flags = ['-fPIC', '-fvisibility=hidden'];
  if (process.platform === 'darwin')
    return [...flags, '-undefined', 'dynamic_lookup', '-mmacosx-version-min=11'];
  // Fortified calls exist only in glibc, and the same file should load with musl.
  return [...flags, '-U_FORTIFY_SOURCE'];
}

function run(command, args) {
  execFileSync(command, args, { cwd: SOURCES, stdio: ['ignore', 'pipe', 'pipe'], encoding: 'utf8' });
}
