/** Typed fragments of code, and the control flow that joins them. @module */
import { type Bytes, unsigned } from './encoding.ts';

export type ValueType = 'i32' | 'i64' | 'v128';

/** Code that leaves one `T` on the stack. It runs again wherever it is used; a local keeps a value. */
export interface Expression<T extends ValueType | 'void'> {
  readonly type: T;
  readonly bytes: Bytes;
}

/** Code that leaves nothing. Lists may nest, so that a helper or a `map` can stand for many steps. */
export type Statement = Expression<'void'> | readonly Statement[];

/** A parameter or a variable. As an expression, it is its current value. */
export interface Local<T extends ValueType> extends Expression<T> {
  set(value: Expression<T>): Statement;
}

const [BLOCK, LOOP, BR, BR_IF, LOCAL_GET, LOCAL_SET, I32_EQZ] = [0x02, 0x03, 0x0c, 0x0d, 0x20, 0x21, 0x45];
const [IF, ELSE] = [0x04, 0x05];
const NO_RESULT = 0x40;
export const END = 0x0b;

/** The operands in order, then the instruction that takes them off the stack. */
export function apply<T extends ValueType | 'void'>(
  type: T,
  operands: readonly Expression<ValueType>[],
  instruction: Bytes,
): Expression<T> {
  return { type, bytes: [...operands.flatMap((operand) => operand.bytes), ...instruction] };
}

export function bytesOf(statement: Statement): Bytes {
  return 'bytes' in statement ? statement.bytes : statement.flatMap(bytesOf);
}

export function localAt<T extends ValueType>(type: T, index: number): Local<T> {
  return {
    ...apply(type, [], [LOCAL_GET, ...unsigned(index)]),
    set: (value) => apply('void', [value], [LOCAL_SET, ...unsigned(index)]),
  };
}

/** Runs `body` for as long as `condition` is not zero. */
export function whileLoop(condition: Expression<'i32'>, body: Statement): Statement {
  const leaveWhenDone = [...condition.bytes, I32_EQZ, BR_IF, 1];
  return apply(
    'void',
    [],
    [BLOCK, NO_RESULT, LOOP, NO_RESULT, ...leaveWhenDone, ...bytesOf(body), BR, 0, END, END],
  );
}

/** Runs `yes` if `condition` is not zero, and else `no`. */
export function ifElse(condition: Expression<'i32'>, yes: Statement, no: Statement): Statement {
  return apply('void', [condition], [IF, NO_RESULT, ...bytesOf(yes), ELSE, ...bytesOf(no), END]);
}
