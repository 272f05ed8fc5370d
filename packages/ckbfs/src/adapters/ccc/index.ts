export { type CccSignerOptions, createCccSigner } from './signer.ts';
