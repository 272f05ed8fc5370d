export { type BlobStore, openStore, type StoreOptions } from './store.ts';
