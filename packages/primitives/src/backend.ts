/** Choosing among the three tiers of speed, which give identical bytes. @module */
import { checkChoice } from './checks.ts';
import { StowageError } from './error.ts';

export type Backend = 'native' | 'wasm' | 'js';

export interface BackendOptions {
  /** Forces a tier. By default the fastest one that this runtime has is used. */
  readonly backend?: Backend | undefined;
}

const FASTEST_FIRST: readonly Backend[] = ['native', 'wasm', 'js'];

/**
 * Makes a function that returns the wanted tier, or the fastest one that loads. Each loader runs at
 * most once, on first need, and throws where its tier cannot run.
 * The function throws `BACKEND_UNAVAILABLE` for a forced tier that is missing.
 */
export function backendPicker<T>(
  loaders: { readonly [Name in Backend]?: () => T },
): (wanted?: Backend) => T & { readonly backend: Backend } {
  const loaded = new Map<Backend, T & { backend: Backend }>();
  const failures = new Map<Backend, unknown>();
  return (wanted) => {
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

/** Compiles an embedded kernel and returns its exports. Throws where WebAssembly is absent or forbidden. */
export function instantiateKernel<Exports>(base64: string): Exports {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as Exports;
}
