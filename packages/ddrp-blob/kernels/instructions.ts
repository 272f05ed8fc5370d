/** Instructions that only this kernel needs, with their opcodes from the WebAssembly specification. @module */
import type { Expression, Statement } from '@x/wasm';

type Vector = Expression<'v128'>;
type Operand = Expression<'i32' | 'i64' | 'v128'>;

function vector(operands: readonly Operand[], ...opcode: number[]): Vector {
  return { type: 'v128', bytes: [...operands.flatMap((operand) => operand.bytes), 0xfd, ...opcode] };
}

/** `i64x2.add`, from the left. */
export function add64(first: Vector, ...rest: Vector[]): Vector {
  return rest.reduce((sum, next) => vector([sum, next], 0xce, 0x01), first);
}

/** `i64.extend_i32_u`, then `i64x2.splat`. */
export function splat64(value: Expression<'i32'>): Vector {
  return vector([{ type: 'i64', bytes: [...value.bytes, 0xad] }], 0x12);
}

/** `if`, `else`, `end`. */
export function ifElse(condition: Expression<'i32'>, yes: Statement, no: Statement): Statement {
  const opcode = (...bytes: number[]): Statement => ({ type: 'void', bytes });
  return [opcode(...condition.bytes, 0x04, 0x40), yes, opcode(0x05), no, opcode(0x0b)];
}
