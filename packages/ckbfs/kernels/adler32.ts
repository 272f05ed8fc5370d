/**
 * Adler-32's two sums, kept apart for each of the 16 columns of the input so that no lane depends on
 * another. src/hashing/adler32.ts joins the columns.
 * @module
 */
import { defineFunction, i32, i32x4, type Module, v128, whileLoop } from '@x/wasm';
import { BATCH_SIZE, INPUT, ROW_SIZE, SUMS, SUMS_OF_SUMS } from '../src/hashing/memory-map.ts';

const sumColumns = defineFunction({ at: 'i32', end: 'i32' }, ({ at, end }, declare) => {
  const [row, lowByte] = [declare('v128'), declare('v128')];
  // Each of these covers one byte of the row's four words.
  const columns = [0, 1, 2, 3].map((byte) => ({ byte, sum: declare('v128'), sumOfSums: declare('v128') }));
  const bytesAt = (byte: number) => {
    const shifted = byte === 0 ? row : i32x4.shrU(row, 8 * byte);
    return byte === 3 ? shifted : v128.and(shifted, lowByte);
  };
  return [
    lowByte.set(i32x4.splat(0xff)),
    whileLoop(i32.ltU(at, end), [
      row.set(v128.load(at, 0)),
      columns.map(({ byte, sum, sumOfSums }) => [
        sum.set(i32x4.add(sum, bytesAt(byte))),
        sumOfSums.set(i32x4.add(sumOfSums, sum)),
      ]),
      at.set(i32.add(at, ROW_SIZE)),
    ]),
    columns.map(({ byte, sum, sumOfSums }) => [
      v128.store(SUMS, 16 * byte, sum),
      v128.store(SUMS_OF_SUMS, 16 * byte, sumOfSums),
    ]),
  ];
});

const kernel: Module = { memorySize: INPUT + BATCH_SIZE, functions: { sumColumns } };

export default kernel;
