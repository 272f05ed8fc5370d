/** Choosing among native code, WebAssembly and plain JavaScript, which all give the same bytes. @module */
import { decodeHex } from './bytes.ts';
import { checkChoice } from './checks.ts';
import { StowageError } from './error.ts';

/** Which code does the hashing: native code, WebAssembly or plain JavaScript. */
export type Backend = 'native' | 'wasm' | 'js';

/** The option of every call that has more than one backend. */
export interface BackendOptions {
  /** Forces a backend. By default, the fastest one that works in this runtime is used. */
  readonly backend?: Backend | undefined;
}

const FASTEST_FIRST: readonly Backend[] = ['native', 'wasm', 'js'];

/** What `provideKernel` was given is global, because a bundler may copy this module into each route. */
export const holder = globalThis as { stowageKernels?: ReadonlyMap<string, unknown> };

/** Returns what `provideKernel` was given for a module's embedded text, or for `addon`. */
export function providedKernel(key: string): unknown {
  return holder.stowageKernels?.get(key);
}

/**
 * Makes a function that returns the backend asked for, or else the fastest one that loads. It throws
 * `BACKEND_UNAVAILABLE` if a forced backend is missing.
 * @param loaders each runs when it is first needed, and throws if its backend cannot run here. It runs again only
 * after `provideKernel`.
 */
export function backendPicker<T>(
  loaders: { readonly [Name in Backend]?: () => T },
): (wanted?: Backend) => T & { readonly backend: Backend } {
  const loaded = new Map<Backend, T & { backend: Backend }>();
  const failures = new Map<Backend, unknown>();
  let provided: unknown;
  return (wanted) => {
    if (provided !== holder.stowageKernels) {
      provided = holder.stowageKernels;
      loaded.clear();
      failures.clear();
    }
    const candidates = wanted === undefined ? FASTEST_FIRST : [checkChoice('backend', wanted, FASTEST_FIRST)];
    for (const backend of candidates) {
      const load = loaders[backend];
      if (load !== undefined && !loaded.has(backend) && !failures.has(backend)) {
        try {
          loaded.set(backend, { ...load(), backend });
        } catch (error) {
          failures.set(backend, error);
        }
      }
      const tier = loaded.get(backend);
      if (tier !== undefined) return tier;
    }
    const missing = wanted ?? 'js';
    const others = FASTEST_FIRST.filter((name) => loaders[name] !== undefined).join(' and ');
    const message =
      loaders[missing] === undefined
        ? `this protocol has no ${missing} backend, only ${others}`
        : `the ${missing} backend is not available here`;
    throw new StowageError('BACKEND_UNAVAILABLE', message, {
      cause: failures.get(missing),
    });
  };
}

/**
 * Compiles a WebAssembly module, given as hex or base64, and returns its exports.
 * Throws where WebAssembly is absent or forbidden, unless the same module was given to `provideKernel`.
 */
export function instantiateKernel<Exports>(encoded: string): Exports {
  // Every module starts with these four bytes.
  const bytes = encoded.startsWith('0061736d')
    ? decodeHex(encoded)
    : Uint8Array.from(atob(encoded), (character) => character.charCodeAt(0));
  return new WebAssembly.Instance(providedKernel(encoded) ?? new WebAssembly.Module(bytes))
    .exports as Exports;
}
