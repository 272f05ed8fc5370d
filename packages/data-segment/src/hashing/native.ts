/** Choosing among the kernels of the `native` backend. @module */
import { addonKernel, loadAddon } from './addon.ts';
import { loadHashtreeSteps } from './hashtree.ts';
import type { Kernel } from './kernel.ts';
import { layeredKernel } from './layered.ts';

/** Fastest first. Each throws where it cannot run. */
export const NATIVE_KERNELS: Readonly<Record<string, () => Kernel>> = {
  avx512: () => addonKernel(loadAddon(), 'avx512'),
  'sha-ni': () => addonKernel(loadAddon(), 'sha-ni'),
  hashtree: () => layeredKernel('hashtree', loadHashtreeSteps()),
};

/** The fastest kernel that loads, apart from those named in the variable STOWAGE_SKIP_KERNELS. */
export function loadNativeKernel(): Kernel {
  const skipped = globalThis.process?.env?.STOWAGE_SKIP_KERNELS?.split(/[\s,]+/) ?? [];
  const failures: unknown[] = [];
  for (const [name, load] of Object.entries(NATIVE_KERNELS)) {
    try {
      if (!skipped.includes(name)) return load();
    } catch (error) {
      failures.push(error);
    }
  }
  throw new AggregateError(failures, 'no native kernel can run here');
}
