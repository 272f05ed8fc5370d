/** Sync over HTTP: a client for any web server that has a store's files, and a server. @module */
export { type BlobHandlerOptions, createBlobHandler } from './handler.ts';
export { type HttpPeer, openHttpPeer } from './peer.ts';
