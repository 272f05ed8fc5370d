/** Turns a package's `kernels/<name>.ts` into its `src/gen/<name>-kernel.ts` and `dist/kernels/<name>.wasm`. @module */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { encodeCustomSection, encodeModule, type Module } from './module.ts';

/** A kernel is a file whose default export is a {@link Module}; the other files are its parts. */
export async function buildKernels(packageDirectory: string): Promise<void> {
  const sources = join(packageDirectory, 'kernels');
  for (const file of readdirSync(sources).filter((name) => name.endsWith('.ts'))) {
    const { default: kernel }: { default?: Module } = await import(pathToFileURL(join(sources, file)).href);
    if (kernel === undefined) continue;
    const binary = encodeModule(kernel);
    // At run time a broken kernel would only mean a slower tier, so it has to fail here.
    await WebAssembly.compile(binary);
    const name = basename(file, '.ts');
    const constant = `${name.toUpperCase().replaceAll('-', '_')}_KERNEL`;
    // Hex is longer than base64, but a bundle that holds it is smaller once it is compressed.
    const hex = Buffer.from(binary).toString('hex');
    writeIfChanged(
      join(packageDirectory, 'src/gen', `${name}-kernel.ts`),
      `// Generated from kernels/${file} by build-kernels. Do not edit.\n` +
        `export const ${constant}: string =\n  '${hex}';\n`,
    );
    // `instantiateKernel` goes by this section, so it never takes the module of another package or version.
    const section = encodeCustomSection('stowage-kernel', hex);
    mkdirSync(join(packageDirectory, 'dist/kernels'), { recursive: true });
    writeFileSync(join(packageDirectory, 'dist/kernels', `${name}.wasm`), Buffer.concat([binary, section]));
  }
}

function writeIfChanged(path: string, text: string): void {
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}
