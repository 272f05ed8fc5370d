// Modules find the addon and their manifest relative to `import.meta.url`, which bundling would change.
import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';

const OUR_MODULE = /^(?<root>.*[\\/]packages[\\/][^\\/]+)[\\/]dist[\\/](?<path>.+\.js)$/;

/** Replaces `import.meta.url` with the URL that the module has where it is installed. */
export function moduleUrls() {
  return {
    name: 'module URLs',
    transform: {
      filter: { code: 'import.meta' },
      handler(source, id) {
        const module = OUR_MODULE.exec(id)?.groups;
        if (module === undefined) this.error(`${id} uses import.meta, which would be wrong in the bundle`);
        return source.replaceAll('import.meta.url', installedUrl(module));
      },
    },
  };
}

/** Code that gives the URL of `path` in the dist folder of the package at `root`, wherever that is installed. */
function installedUrl({ root, path }) {
  const { name, bin } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  // Both files lie directly in their package's dist folder.
  const neighbour = bin === undefined ? `require.resolve('${name}')` : '__dirname';
  const relative = JSON.stringify(posix.join(...path.split(/[\\/]/)));
  return `new URL(${relative}, require('node:url').pathToFileURL(${neighbour})).href`;
}
