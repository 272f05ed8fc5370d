export type { RunningServer } from '@x/primitives/server';
export { type ServeFilesOptions, serveFiles } from './serve-files.ts';
