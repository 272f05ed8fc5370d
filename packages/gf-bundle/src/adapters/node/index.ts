export { fileJournal } from '@x/primitives/node';
export { contentTypeOf } from '../../format/content-type.ts';
export { addToBundleFile } from './add.ts';
export { type Extraction, type ExtractOptions, extractBundle } from './extract.ts';
export { journalPath } from './journal-path.ts';
export { type ListOptions, listBundleFiles } from './list.ts';
export { findBundleParts, type PartsOptions, type WrittenPart, writeBundleParts } from './parts.ts';
export { withBundleFile } from './read-ahead.ts';
