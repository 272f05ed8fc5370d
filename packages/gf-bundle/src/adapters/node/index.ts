export { contentTypeOf } from '../../format/content-type.ts';
export { addToBundleFile } from './add.ts';
export { type Extraction, type ExtractOptions, extractBundle } from './extract.ts';
export { fileJournal, journalPath } from './file-journal.ts';
export { type ListOptions, listBundleFiles } from './list.ts';
export { findBundleParts, type PartsOptions, type WrittenPart, writeBundleParts } from './parts.ts';
export { withBundleFile } from './read-ahead.ts';
