#!/usr/bin/env bash
# Runs @x/ddrp-blob against a real hsd in regtest. hsd compiles native addons (g++, make, python3), so it is
# installed outside the workspace, and kept for the next run.
set -euo pipefail

version=8.0.0
directory="${XDG_CACHE_HOME:-$HOME/.cache}/stowage/hsd-$version-node-$(node -p process.versions.modules)"

if [ ! -e "$directory/installed" ]; then
  mkdir -p "$directory"
  (
    cd "$directory"
    echo '{ "private": true }' > package.json
    npm install --ignore-scripts --no-audit --no-fund "hsd@$version"
    # The fourth addon, unbound, is only for recursive DNS.
    JOBS=max npm rebuild bcrypto bdb goosig
    touch installed
  )
fi

STOWAGE_TEST_HSD="$directory/node_modules/hsd" node_modules/.bin/vitest run packages/ddrp-blob/test/live-hsd.test.ts
