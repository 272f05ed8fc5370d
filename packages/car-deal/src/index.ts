export type { Block } from './format/block.ts';
