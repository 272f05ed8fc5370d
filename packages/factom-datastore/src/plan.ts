export { type PublishQuote, planPublish, planRepublish } from './operations/publish/publish-store.ts';
