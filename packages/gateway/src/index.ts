export type { FetchHandler } from '@x/primitives/server';
export {
  type BodyRange,
  type Download,
  type DownloadRange,
  downloadAtOnce,
  type ReadBody,
} from './download.ts';
export { createGateway, type GatewayOptions, type Route } from './gateway.ts';
