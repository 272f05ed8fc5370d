/** The kernel behind piece commitments. Its exports are typed in src/hashing/wasm.ts. @module */
import type { Module } from '@x/wasm';
import { MEMORY_SIZE } from '../src/hashing/scratch.ts';
import { pad, truncate } from './fr32.ts';
import { hashPairs } from './sha256.ts';

const kernel: Module = { memorySize: MEMORY_SIZE, functions: { pad, truncate, hashPairs } };

export default kernel;
