import { resolve } from 'node:path';
import { checkReference } from './reference/checks.js';
import { writeEntryPoints } from './reference/entry-points.js';
import { linkToPage } from './reference/page-link.js';
import { describeParameters } from './reference/parameters.js';
import { documentUnexported } from './reference/unexported.js';

export default {
  name: 'Stowage API reference',
  ...writeEntryPoints(resolve('node_modules/.cache/reference')),
  out: 'dist/reference',
  readme: 'reference/front-page.md',
  favicon: 'public/icon.svg',
  useFirstParagraphOfCommentAsSummary: true,
  disableSources: true,
  // By default, TypeDoc would hide the entry points as well, because they are under node_modules.
  externalPattern: ['**/node_modules/.pnpm/**'],
  excludeExternals: true,
  excludePrivate: true,
  hideGenerator: true,
  skipErrorChecking: true,
  logLevel: 'Warn',
  navigation: { includeFolders: false },
  validation: { notExported: false, invalidLink: false, rewrittenLink: false },
  plugin: [documentUnexported, describeParameters, linkToPage, checkReference],
  groupOrder: ['Functions', 'Classes', 'Interfaces', 'Type Aliases', 'Variables', '*'],
  placeInternalsInOwningModule: true,
};
