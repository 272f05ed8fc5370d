// Runs ckb-testtool's ckb-debugger once for each list of arguments in DIRECTORY/runs.json.
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { WASI } from 'node:wasi';

const directory = process.argv[2];
const binary = new URL('../../node_modules/ckb-testtool/src/wasm/ckb-debugger.wasm', import.meta.url);
const module = await WebAssembly.compile(readFileSync(binary));

for (const [i, args] of JSON.parse(readFileSync(join(directory, 'runs.json'), 'utf8')).entries()) {
  const output = openSync(join(directory, `${i}.out`), 'w');
  const wasi = new WASI({
    version: 'preview1',
    args,
    preopens: { '/run': directory },
    stdout: output,
    stderr: output,
  });
  wasi.start(await WebAssembly.instantiate(module, wasi.getImportObject()));
  closeSync(output);
}
