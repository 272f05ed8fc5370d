/** Our Node-API addon, whose source is in native/. @module */
import { providedKernel } from '@x/primitives';
import { capacityAt, type Kernel, NODE_SIZE } from './kernel.ts';

export type AddonKernelName = 'avx512' | 'sha-ni';

export interface Addon {
  /** The kernels that this CPU can run. */
  readonly kernels: {
    readonly [Name in AddonKernelName]?: Pick<Kernel, 'hashPairs' | 'hashBlocks'> & {
      hashSubtree(payload: Uint8Array, height: number, root: Uint8Array): void;
    };
  };
  /** The file that it was loaded from. */
  readonly stowageAddonUrl: string;
  /** The first position, from `position` on, that is not in a hole. `Infinity` if only a hole follows. */
  nextData(fd: number, position: number): number;
}

/** Not an import, so that bundlers for browsers have nothing to resolve. Throws if `name` does not load. */
export function requireNative<Exports>(name: string): Exports {
  const modules = globalThis.process?.getBuiltinModule?.('node:module');
  if (modules === undefined) throw new Error('this runtime cannot load native addons');
  return modules.createRequire(import.meta.url)(name);
}

/** Throws where there is no addon for this platform. The package's name finds it from a bundle too, if it is installed. */
export function loadAddon(): Addon {
  const { platform, arch } = globalThis.process ?? {};
  const path = `@x/data-segment/prebuilds/${platform}-${arch}.node`;
  return (providedKernel('addon') ?? requireNative(path)) as Addon;
}

/** Throws unless the CPU has the kernel's instructions, and the kernel gives a known answer. */
export function addonKernel(addon: Addon, name: AddonKernelName): Kernel {
  const native = addon.kernels[name];
  if (native === undefined) throw new Error(`this CPU cannot run the ${name} kernel`);
  // Handing a very small array to an addon makes V8 move it off its heap, which costs more than a hash.
  const [pair, node] = [new Uint8Array(2 * NODE_SIZE), new Uint8Array(NODE_SIZE)];
  return checkKnownAnswer({
    name,
    hashBlocks: native.hashBlocks,
    hashPairs(pairs, parents) {
      if (pairs.length !== pair.length) return native.hashPairs(pairs, parents);
      pair.set(pairs);
      native.hashPairs(pair, node);
      parents.set(node);
    },
    hashSubtree(payload, height) {
      native.hashSubtree(payload, height, node);
      return node.slice();
    },
  });
}

/** The root of the payload in `checkKnownAnswer`, as @web3-storage/data-segment computes it, in base64. */
const KNOWN_ROOT = 'H2C1V/W4WRf2g+cACGBb8Fww+R9ov1Tgg9HDlZuEGho=';

/** The addon may come from any compiler and run on any CPU, and a wrong root costs money. */
function checkKnownAnswer(kernel: Kernel): Kernel {
  // Two blocks for each of 32 lanes.
  const height = 8;
  const payload = new Uint8Array(capacityAt(height));
  for (let i = 0; i < payload.length; i++) payload[i] = i % 251;
  if (btoa(String.fromCharCode(...kernel.hashSubtree(payload, height))) === KNOWN_ROOT) return kernel;
  throw new Error(`the ${kernel.name} kernel gave a wrong root in its self-test`);
}
