#!/usr/bin/env node
// CommonJS, by the manifest in this folder, because Node then starts without its loader for ES modules.
require('./load-bundle.js')('./main.js').main(process.argv.slice(2));
