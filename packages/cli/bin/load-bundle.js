// Loads the bundle that bundler/build.js makes. Only the chunks that a run uses are compiled.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const folder = join(__dirname, '../dist/bundle');
// It is read once, so a command that is running is not disturbed when Stowage is upgraded.
const bundle = readFileSync(join(folder, 'chunks.txt'));
const sources = bundle.subarray(bundle.indexOf('\n') + 1);
const { id, ranges } = JSON.parse(bundle.toString('utf8', 0, bundle.length - sources.length));
const loaded = new Map();

/** V8's own checks would accept code from another source of the same length, or from another build of Node. */
const cacheLabel = Buffer.from(JSON.stringify([id, process.platform, process.arch, process.versions]));

/** The build also saves the compiled code. Nothing writes there afterwards, so it is as trustworthy as this file. */
function readCachedCode(name) {
  try {
    const bytes = readFileSync(join(folder, 'code-cache', `${name}.bin`));
    if (cacheLabel.equals(bytes.subarray(0, cacheLabel.length))) return bytes.subarray(cacheLabel.length);
  } catch {
    // The chunk is compiled instead.
  }
  return undefined;
}

/** Like `require`, for chunks as well as for Node's own modules. */
function load(name) {
  if (!Object.hasOwn(ranges, name)) return require(name);
  if (!loaded.has(name)) {
    const source = sources.toString('utf8', ...ranges[name]);
    const script = new Script(source, { filename: join(folder, name), cachedData: readCachedCode(name) });
    // It is registered first, because chunks may require each other.
    loaded.set(name, {});
    script.runInThisContext()(loaded.get(name), load, folder);
  }
  return loaded.get(name);
}

load.resolve = require.resolve;

/** Stands for a module until one of its exports is used. Then it loads the module, and hands it to `replace`. */
load.later = (name, replace) => new Proxy({}, { get: (_, key) => replace(load(name))[key] });

module.exports = load;
