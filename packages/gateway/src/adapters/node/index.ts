export { type ServeFilesOptions, serveFiles } from './serve-files.ts';
