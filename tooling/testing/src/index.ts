export * from './data.ts';
export * from './examples.ts';
export * from './faults/check-faults.ts';
export type * from './faults/scenario.ts';
export * from './files-contract.ts';
export * from './fuzz.ts';
export * from './packages.ts';
export * from './process.ts';
export * from './server.ts';
