import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Application, ReflectionKind } from 'typedoc';

// TypeDoc names a module after its file, so each published entry point gets a file named as users import it.
const entries = resolve('node_modules/.cache/reference');
rmSync(entries, { recursive: true, force: true });
const entryPoints = [];
for (const folder of readdirSync('..')) {
  const {
    name,
    description,
    exports = {},
  } = JSON.parse(readFileSync(join('..', folder, 'package.json'), 'utf8'));
  for (const [subpath, { types }] of Object.entries(exports)) {
    if (types === undefined) continue;
    const file = join(entries, `${folder}${subpath.slice(1)}.d.ts`);
    const target = resolve('..', folder, types).replace(/\.d\.ts$/, '.js');
    const summary = subpath === '.' ? `${description}.` : '';
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(
      file,
      `/** ${summary}\n@module ${name}${subpath.slice(1)} */\nexport * from ${JSON.stringify(target)};\n`,
    );
    entryPoints.push(file);
  }
}
const compilerOptions = { module: 'preserve', target: 'es2023', strict: true, skipLibCheck: true, types: [] };
writeFileSync(join(entries, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: entryPoints }));

export default {
  name: 'Stowage API reference',
  entryPoints,
  tsconfig: join(entries, 'tsconfig.json'),
  out: 'dist/reference',
  readme: 'none',
  favicon: 'public/icon.svg',
  disableSources: true,
  // By default, TypeDoc would hide the entry points as well, because they are under node_modules.
  externalPattern: ['**/node_modules/.pnpm/**'],
  excludePrivate: true,
  hideGenerator: true,
  skipErrorChecking: true,
  logLevel: 'Warn',
  navigation: { includeFolders: false },
  validation: { notExported: false, invalidLink: false, rewrittenLink: false },
  plugin: [requireSummaries],
};

/** TypeDoc's own check would also demand a comment on every method and callback. */
function requireSummaries(app) {
  app.on(Application.EVENT_VALIDATE_PROJECT, (project) => {
    for (const item of project.getReflectionsByKind(ReflectionKind.Function | ReflectionKind.Class)) {
      const hasSummary = [item, ...(item.signatures ?? [])].some(
        ({ comment }) => comment?.summary.length > 0,
      );
      if (!hasSummary) app.logger.error(`${item.getFriendlyFullName()} has no summary`);
    }
  });
}
