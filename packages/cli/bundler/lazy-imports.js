// A command such as `list` can reach every protocol, but a run uses few of them.

/** A chunk's import of another chunk, or of one of Node's modules. */
const IMPORT = /^(?:const|let) (\S+) = require\(("[^"]+")\);$/gm;
/** Commander's import, for subcommands that are programs of their own. We have none. */
const CHILD_PROCESS = /const (childProcess) = require\(("node:child_process")\);/g;

/** Makes each import take effect at its first use. So no module may count on what another does when it loads. */
export function lazyImports() {
  const later = (_, variable, name) => `let ${variable} = require.later(${name}, (m) => (${variable} = m));`;
  return {
    name: 'lazy imports',
    renderChunk: (code) => code.replaceAll(IMPORT, later).replaceAll(CHILD_PROCESS, later),
  };
}
