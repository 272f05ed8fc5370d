/** Passing in the addon or a compiled module, where a package cannot load its own. @module */
import { holder, providedKernel } from './backend.ts';
import { describeValue, StowageError } from './error.ts';

/** The custom section in which a package's .wasm file repeats the text that the package embeds. */
const KERNEL_SECTION = 'stowage-kernel';

/**
 * Hands a package the fast code that it cannot load itself. Call it before the first hash.
 * @param given a compiled module from a package's `kernels/`, where compiling WebAssembly is forbidden. Or, in a
 * bundled server, an addon from `prebuilds/`: the path of its .node file, or what `require` returns for that.
 * @throws {StowageError} `INVALID_ARGUMENT` for anything else, and for a file that does not load.
 */
export function provideKernel(given: object | string): void {
  try {
    const kernel = typeof given === 'string' && given.endsWith('.node') ? requireAddon(given) : given;
    const key = Object(kernel).stowageAddonUrl ? 'addon' : sourceOf(kernel);
    // A new map tells each picker to load its backends again.
    if (providedKernel(key) !== kernel)
      holder.stowageKernels = new Map(holder.stowageKernels).set(key, kernel);
  } catch (cause) {
    const message = `cannot load ${describeValue(given)} as one of our WebAssembly modules or .node files`;
    throw new StowageError('INVALID_ARGUMENT', message, { cause });
  }
}

function requireAddon(path: string): object {
  const { getBuiltinModule } = globalThis.process;
  const absolute = getBuiltinModule('node:path').resolve(path);
  return getBuiltinModule('node:module').createRequire(absolute)(absolute);
}

/** Throws unless `kernel` is a module that has the section. */
function sourceOf(kernel: WebAssembly.Module): string {
  const [section] = WebAssembly.Module.customSections(kernel, KERNEL_SECTION);
  return new TextDecoder().decode(new DataView(section as ArrayBuffer));
}
