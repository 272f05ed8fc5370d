// Modules find worker scripts, the addon and their manifest relative to `import.meta.url`, which bundling would change.
import { readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';

const OUR_MODULE = /^(?<root>.*[\\/]packages[\\/][^\\/]+)[\\/]dist[\\/](?<path>.+\.js)$/;
const SCRIPT_URL = /new URL\('(\.[^']+\.js)', import\.meta\.url\)/g;

/** Bundles each worker script as well. Any other use of `import.meta.url` gets the URL of the installed module. */
export function moduleUrls() {
  return {
    name: 'module URLs',
    transform: {
      filter: { code: 'import.meta' },
      handler(source, id) {
        const module = OUR_MODULE.exec(id)?.groups;
        if (module === undefined) this.error(`${id} uses import.meta, which would be wrong in the bundle`);
        return source
          .replaceAll(SCRIPT_URL, (_, script) => {
            const reference = this.emitFile({ type: 'chunk', id: join(dirname(id), script) });
            return `new URL(import.meta.ROLLUP_FILE_URL_${reference})`;
          })
          .replaceAll('import.meta.url', installedUrl(module));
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
