#!/usr/bin/env node
// CommonJS, by the manifest in this folder, because Node then starts without its loader for ES modules.
require('../dist/bundle/main.cjs').main(process.argv.slice(2));
