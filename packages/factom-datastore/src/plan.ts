export type { Cost, Plan } from '@x/primitives';
export type { Publication } from './operations/publish/publish.ts';
export { type PublishQuote, planPublish, planRepublish } from './operations/publish/publish-store.ts';
