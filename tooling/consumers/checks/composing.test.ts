/** What docs/typescript-and-jest.md promises to those who build on the packages. @module */
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, run, scratchDirectory, WORKSPACE } from '@x/testing';
import ts from 'typescript-5';
import { beforeAll, expect, test } from 'vitest';
import { findForeignTypes } from './foreign-types.ts';
import {
  copyRoundTrips,
  installPacked,
  installTools,
  manifestOf,
  PACKAGES,
  PROTOCOLS,
  sharedDirectory,
  subpathsOf,
  succeed,
  USER_ENV,
} from './project.ts';

const cwd = sharedDirectory();
const GUIDE = readFileSync(join(WORKSPACE, 'docs/typescript-and-jest.md'), 'utf8');
const blockOf = (language: string, word: string) =>
  [...GUIDE.matchAll(/^```(\w+)\n(.*?)^```$/gms)].find(
    ([, tag, code]) => tag === language && code.includes(word),
  )[2];

const COMPILERS = {
  5.7: join(WORKSPACE, 'tooling/consumers/node_modules/typescript-oldest/bin/tsc'),
  7: join(WORKSPACE, 'node_modules/typescript/bin/tsc'),
};
const OPTIONS = {
  strict: true,
  target: 'es2022',
  types: ['node'],
  typeRoots: [join(WORKSPACE, 'node_modules/@types')],
};
// Only a program that has CCC imports the entry for it.
const ENTRIES = PACKAGES.flatMap((folder) => subpathsOf(folder).map((subpath) => ({ folder, subpath })))
  .map((entry) => ({ ...entry, name: `@x/${entry.folder}${entry.subpath}` }))
  .filter(({ subpath }) => subpath !== '/ccc' && subpath !== '/internal');

beforeAll(() => installPacked(cwd, ['cli']));

/** Compiles the modules in `directory`, and checks the declarations of all that they import too. */
function compile(version: string, directory: string, more = {}) {
  const compilerOptions = {
    ...OPTIONS,
    module: 'nodenext',
    declaration: true,
    emitDeclarationOnly: true,
    ...more,
  };
  const config = {
    compilerOptions: { rootDir: '.', outDir: 'dist', ...compilerOptions },
    include: ['*.mts'],
  };
  writeFileSync(join(directory, 'tsconfig.json'), JSON.stringify(config));
  return succeed(process.execPath, [COMPILERS[version]], directory);
}

function folderWith(parent: string, name: string, files: Record<string, string>): string {
  const directory = join(parent, name);
  mkdirSync(directory);
  for (const [file, text] of Object.entries(files)) writeFileSync(join(directory, file), text);
  return directory;
}

test.each([
  ['nodenext', 'nodenext'],
  ['esnext', 'bundler'],
])(
  'the oldest TypeScript accepts every declaration, with module %s and resolution %s',
  async (module, moduleResolution) => {
    expect(GUIDE).toContain('TypeScript 5.7 or later');
    const all = ENTRIES.map(({ name }, i) => `export * as entry${i} from '${name}';`).join('\n');
    await compile('5.7', folderWith(cwd, module, { 'all.mts': all }), { module, moduleResolution });
  },
);

test('each entry exports the types of other packages that its results hold', () => {
  const files = ENTRIES.map(({ name, folder, subpath }) => [
    name,
    join(cwd, 'node_modules/@x', folder, manifestOf(folder).exports[`.${subpath}`].types),
  ]);
  const { types, typeRoots } = OPTIONS;
  expect(
    findForeignTypes(Object.fromEntries(files), {
      strict: true,
      module: ts.ModuleKind.NodeNext,
      types,
      typeRoots,
    }),
  ).toEqual([]);
});

test.each(['5.7', '7'])(
  'with TypeScript %s, a wrapper of any function names only the entry that it imports',
  async (version) => {
    const script = `const modules = {};
      for (const [i, { name }] of ${JSON.stringify(ENTRIES)}.entries()) {
        const entry = await import(name);
        const functions = Object.keys(entry).filter((key) => typeof entry[key] === 'function' && /^[a-z]/.test(key));
        const wrap = (key) => 'export const KEY = () => x.KEY(...({} as Parameters<typeof x.KEY>));'.replaceAll('KEY', key);
        modules[i + '.mts'] = 'import * as x from "' + name + '";' + functions.map(wrap).join('');
      }
      console.log(JSON.stringify(modules));`;
    const modules = (await succeed('node', ['--input-type=module', '-e', script], cwd)).json;
    const directory = folderWith(cwd, `wrappers-${version}`, modules);
    await compile(version, directory, { skipLibCheck: true });
    const strangers = ENTRIES.flatMap(({ name, folder }, i) => {
      const declarations = readFileSync(join(directory, `dist/${i}.d.mts`), 'utf8');
      const named = [...declarations.matchAll(/import\("([^"]+)"\)\.(\w+)/g)];
      const isOwn = (module: string) => module.startsWith(`@x/${folder}`) || module.startsWith('node:');
      return named
        .filter(([, module, type]) => !isOwn(module) && type !== 'StowageError')
        .map(([found]) => `${name}: ${found}`);
    });
    expect(strangers).toEqual([]);
  },
);

test.each(['5.7', '7'])(
  "a library's users resolve what TypeScript %s declared for it, under pnpm's strict layout",
  async (version) => {
    // The library is built where npm has put every package within its reach.
    const library = folderWith(cwd, `library-${version}`, { 'index.mts': blockOf('ts', 'pieceCid') });
    await compile(version, library, { skipLibCheck: true });

    const user = scratchDirectory({
      'main.mts': `import { nameOf } from 'library';
      export const version: 0 | 1 = (await nameOf('text')).version;
      // @ts-expect-error A type that does not resolve would accept this.
      (await nameOf('text')).nothing;`,
    });
    cpSync(join(cwd, 'vendor'), join(user, 'vendor'), { recursive: true });
    const manifest = {
      name: 'library',
      version: '1.0.0',
      exports: './index.mjs',
      dependencies: { '@x/data-segment': '*' },
    };
    folderWith(user, 'library', {
      'package.json': JSON.stringify(manifest),
      'index.d.mts': readFileSync(join(library, 'dist/index.d.mts'), 'utf8'),
    });
    const { dependencies: overrides } = readJson(join(cwd, 'package.json'));
    writeFileSync(join(user, 'package.json'), JSON.stringify({ dependencies: { library: 'file:library' } }));
    // Without hoisting, a package finds only what it declares.
    writeFileSync(join(user, 'pnpm-workspace.yaml'), JSON.stringify({ hoist: false, overrides }));
    await succeed('pnpm', ['install', '--no-frozen-lockfile', '--ignore-scripts', '--prefer-offline'], user);
    expect(readdirSync(join(user, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual([
      'library',
    ]);
    await compile(version, user, { skipLibCheck: true });
  },
);

test("Jest runs every round trip with the guide's settings, and not without them", async () => {
  const jest = join(await installTools('jest@30.5.2'), '../jest');
  const project = folderWith(cwd, 'jest', {
    'package.json': blockOf('json', 'jest'),
    'piece.test.cjs': blockOf('cjs', 'test('),
    'trips.test.js': `test.each(${JSON.stringify(PROTOCOLS)})('%s', async (name) => {
      const content = Buffer.alloc(70_000, 7);
      const { read } = await (await import(\`./\${name}.js\`)).roundTrip(content);
      expect(content.equals(Buffer.from(await new Blob([read].flat()).arrayBuffer()))).toBe(true);
    }, 600_000);`,
  });
  copyRoundTrips(project);
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(jest, join(project, 'node_modules/jest'), 'junction');
  const { stderr } = await succeed('npm', ['test', '--', '--runInBand'], project);
  expect(stderr).toContain(`${PROTOCOLS.length + 1} passed`);
  const plain = await run('node', [join(jest, 'bin/jest.js'), '--runInBand'], {
    cwd: project,
    env: USER_ENV,
  });
  expect(plain.stderr).toContain('invoked without --experimental-vm-modules');
});
