/** Functions, with their parameters and variables. They pass results back through memory. @module */
import { bytesOf, END, type Local, localAt, type Statement, type ValueType } from './code.ts';
import { type Bytes, list, sized } from './encoding.ts';

export interface WasmFunction {
  readonly signature: Bytes;
  readonly body: Bytes;
}

/** Adds a variable, which starts at zero, to the function being defined. */
export type Declare = <T extends ValueType>(type: T) => Local<T>;

type Locals<Types extends Record<string, ValueType>> = { readonly [Name in keyof Types]: Local<Types[Name]> };

const FUNCTION_TYPE = 0x60;
const TYPE_CODES: Readonly<Record<ValueType, number>> = { i32: 0x7f, i64: 0x7e, v128: 0x7b };

/**
 * Callers pass the parameters in the order in which they are written.
 * @example
 * defineFunction({ at: 'i32' }, ({ at }) => i64.store(at, 0, i64.const(1n)));
 */
export function defineFunction<const Types extends Record<string, ValueType>>(
  parameters: Types,
  write: (parameters: Locals<Types>, declare: Declare) => Statement,
): WasmFunction {
  const types: ValueType[] = [];
  const declare: Declare = (type) => localAt(type, types.push(type) - 1);
  const named = Object.entries(parameters).map(([name, type]) => [name, declare(type)]);
  const code = bytesOf(write(Object.fromEntries(named), declare));
  const codes = types.map((type) => TYPE_CODES[type]);
  const variables = list(codes.slice(named.length).map((type) => [1, type]));
  return {
    signature: [FUNCTION_TYPE, ...sized(codes.slice(0, named.length)), ...list([])],
    body: sized([...variables, ...code, END]),
  };
}
