export { addToBundleFile } from './add.ts';
export { type Extraction, type ExtractOptions, extractBundle } from './extract.ts';
export { withBundleFile } from './files.ts';
export { contentTypeOf, type ListOptions, listBundleFiles } from './list.ts';
