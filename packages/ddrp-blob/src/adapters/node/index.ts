/** A store in a directory, and an HTTP server for it. @module */
export type { RunningServer } from '@x/primitives/server';
export { type BlobServer, type ServeOptions, serveStore } from './server.ts';
export { type BlobStore, type DirectoryStore, openStore, type StoreOptions } from './store.ts';
export { isBlobStore } from './store-directory.ts';
