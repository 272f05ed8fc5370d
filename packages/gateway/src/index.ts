export { createGateway, type GatewayOptions, type Route } from './gateway.ts';
