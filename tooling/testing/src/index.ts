export * from './data.ts';
export * from './examples.ts';
export * from './fuzz.ts';
export * from './process.ts';
export * from './server.ts';
