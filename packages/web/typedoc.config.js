import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

// TypeDoc names a module after its file, so each published entry point gets a file named as users import it.
const entries = resolve('node_modules/.cache/reference');
rmSync(entries, { recursive: true, force: true });
const [entryPoints, packages] = [[], []];
for (const folder of readdirSync('..')) {
  const {
    name,
    description,
    exports = {},
  } = JSON.parse(readFileSync(join('..', folder, 'package.json'), 'utf8'));
  packages.push(name);
  for (const [subpath, { types }] of Object.entries(exports)) {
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
  disableSources: true,
  excludePrivate: true,
  hideGenerator: true,
  skipErrorChecking: true,
  logLevel: 'Warn',
  navigation: { includeFolders: false },
  // Every exported function and class must have a summary.
  validation: { notDocumented: true, notExported: false, invalidLink: false, rewrittenLink: false },
  packagesRequiringDocumentation: packages,
  requiredToBeDocumented: ['Function', 'Class'],
  treatValidationWarningsAsErrors: true,
};
