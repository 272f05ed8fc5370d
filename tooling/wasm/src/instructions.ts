/**
 * The instructions that our kernels use, named as in WebAssembly's text format. To add one, give
 * its shape and its opcode from the specification.
 * @module
 */
import { apply, type Expression, type Statement, type ValueType } from './code.ts';
import { type Bytes, signed, unsigned } from './encoding.ts';

/** A plain number stands for a constant. */
type I32 = Expression<'i32'> | number;

type Constant<T extends ValueType, Value> = (value: Value) => Expression<T>;
/** Takes two operands or more, and works from the left: `add(a, b, c)` is `(a + b) + c`. */
type Chain<T extends ValueType> = (first: Expression<T>, ...rest: Expression<T>[]) => Expression<T>;
type Scalar = (left: I32, right: I32) => Expression<'i32'>;
type Shift = (value: Expression<'v128'>, bits: I32) => Expression<'v128'>;
type Load<T extends ValueType> = (address: I32, offset: number) => Expression<T>;
type Store<T extends ValueType> = (address: I32, offset: number, value: Expression<T>) => Statement;
type Shuffle = (a: Expression<'v128'>, b: Expression<'v128'>, lanes: readonly number[]) => Expression<'v128'>;

const simd = (opcode: number): Bytes => [0xfd, ...unsigned(opcode)];
const operand = (value: I32): Expression<'i32'> => (typeof value === 'number' ? i32.const(value) : value);
/** Promises no alignment; engines do not need the hint. */
const memoryAt = (offset: number): Bytes => [0, ...unsigned(offset)];

function chain<T extends ValueType>(type: T, opcode: Bytes): Chain<T> {
  return (first, ...rest) => rest.reduce((left, right) => apply(type, [left, right], opcode), first);
}

function scalar(opcode: Bytes): Scalar {
  return (left, right) => apply('i32', [operand(left), operand(right)], opcode);
}

function shift(opcode: Bytes): Shift {
  return (value, bits) => apply('v128', [value, operand(bits)], opcode);
}

function load<T extends ValueType>(type: T, opcode: Bytes): Load<T> {
  return (address, offset) => apply(type, [operand(address)], [...opcode, ...memoryAt(offset)]);
}

function store<T extends ValueType>(opcode: Bytes): Store<T> {
  return (address, offset, value) =>
    apply('void', [operand(address), value], [...opcode, ...memoryAt(offset)]);
}

export const i32: { const: Constant<'i32', number> } & Record<'add' | 'ltU' | 'gtS', Scalar> = {
  const: (value) => apply('i32', [], [0x41, ...signed(BigInt(value | 0))]),
  ltU: scalar([0x49]),
  gtS: scalar([0x4a]),
  add: scalar([0x6a]),
};

export const i64: {
  const: Constant<'i64', bigint>;
  load: Load<'i64'>;
  store: Store<'i64'>;
  extendI32U: (value: I32) => Expression<'i64'>;
} & Record<'add' | 'and' | 'xor' | 'rotr', Chain<'i64'>> = {
  const: (value) => apply('i64', [], [0x42, ...signed(BigInt.asIntN(64, value))]),
  load: load('i64', [0x29]),
  store: store([0x37]),
  extendI32U: (value) => apply('i64', [operand(value)], [0xad]),
  add: chain('i64', [0x7c]),
  and: chain('i64', [0x83]),
  xor: chain('i64', [0x85]),
  rotr: chain('i64', [0x8a]),
};

export const v128: { load: Load<'v128'>; store: Store<'v128'> } & Record<
  'and' | 'or' | 'xor',
  Chain<'v128'>
> = {
  load: load('v128', simd(0x00)),
  store: store(simd(0x0b)),
  and: chain('v128', simd(0x4e)),
  or: chain('v128', simd(0x50)),
  xor: chain('v128', simd(0x51)),
};

export const i8x16: { shuffle: Shuffle } = {
  /** Picks 16 bytes: 0 to 15 are those of `a`, 16 to 31 those of `b`. */
  shuffle: (a, b, lanes) => apply('v128', [a, b], [...simd(0x0d), ...lanes]),
};

export const i32x4: { splat: Constant<'v128', I32>; shl: Shift; shrU: Shift; add: Chain<'v128'> } = {
  splat: (value) => apply('v128', [operand(value)], simd(0x11)),
  shl: shift(simd(0xab)),
  shrU: shift(simd(0xad)),
  add: chain('v128', simd(0xae)),
};

export const i64x2: {
  splat: Constant<'v128', Expression<'i64'>>;
  shl: Shift;
  shrU: Shift;
  add: Chain<'v128'>;
} = {
  splat: (value) => apply('v128', [value], simd(0x12)),
  shl: shift(simd(0xcb)),
  shrU: shift(simd(0xcd)),
  add: chain('v128', simd(0xce)),
};
