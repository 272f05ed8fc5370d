export { type CorsOptions, type FetchHandler, withCors } from './cors.ts';
export { type ByteRange, selectRange } from './range.ts';
export { type RunningServer, type ServerOptions, serveHandler } from './serve-handler.ts';
