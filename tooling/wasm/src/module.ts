/** A whole module: one memory of a fixed size and some functions, all exported, and no imports. @module */
import { END } from './code.ts';
import { type Bytes, list, name, sized, unsigned } from './encoding.ts';
import type { WasmFunction } from './function.ts';
import { i32 } from './instructions.ts';

export interface Module {
  /** In bytes. The memory, exported as `memory`, never grows, so views of it stay valid. */
  readonly memorySize: number;
  /** What the memory holds at the start. */
  readonly data?: readonly { readonly address: number; readonly bytes: Uint8Array }[] | undefined;
  readonly functions: Readonly<Record<string, WasmFunction>>;
}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { custom: 0, type: 1, function: 3, memory: 5, export: 7, code: 10, data: 11 };
const EXPORT_KIND = { function: 0, memory: 2 };
const PAGE_SIZE = 2 ** 16;
const WITH_MAXIMUM = 1;
const ACTIVE_SEGMENT = 0;

export function encodeModule({ memorySize, data = [], functions }: Module): Uint8Array<ArrayBuffer> {
  const pages = unsigned(Math.ceil(memorySize / PAGE_SIZE));
  const defined = Object.values(functions);
  const signatures = defined.map(({ signature }) => signature);
  const signatureIndexes = defined.map((_, i) => unsigned(i));
  const bodies = defined.map(({ body }) => body);
  const exported = Object.keys(functions).map((key, i) => [
    ...name(key),
    EXPORT_KIND.function,
    ...unsigned(i),
  ]);
  const segments = data.map(({ address, bytes }) => [
    ACTIVE_SEGMENT,
    ...i32.const(address).bytes,
    END,
    ...sized([...bytes]),
  ]);
  return Uint8Array.from([
    ...HEADER,
    ...section(SECTION.type, signatures),
    ...section(SECTION.function, signatureIndexes),
    ...section(SECTION.memory, [[WITH_MAXIMUM, ...pages, ...pages]]),
    ...section(SECTION.export, [[...name('memory'), EXPORT_KIND.memory, 0], ...exported]),
    ...section(SECTION.code, bodies),
    ...section(SECTION.data, segments),
  ]);
}

/** A section that engines pass over, and that `WebAssembly.Module.customSections` returns. */
export function encodeCustomSection(title: string, text: string): Uint8Array {
  return Uint8Array.from([SECTION.custom, ...sized([...name(title), ...new TextEncoder().encode(text)])]);
}

function section(id: number, items: readonly Bytes[]): Bytes {
  return [id, ...sized(list(items))];
}
