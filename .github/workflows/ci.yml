name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    # Debian 12: the on-chain scripts are compared byte for byte with what its clang builds.
    container: rust:1.95-bookworm
    # Compiling the CKB node takes about 12 minutes when the cache lacks it.
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # the git install clones this checkout
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: actions/setup-go@v5
        with:
          go-version-file: tooling/live/go-readers/go.mod
          cache-dependency-path: tooling/live/go-readers/go.sum
      - uses: actions/cache@v4
        with:
          path: ~/.cache/stowage
          key: counterparts-${{ hashFiles('tooling/live/src/counterparts.ts') }}
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    defaults:
      run:
        shell: bash # on Windows this also puts sh on the path, which the README examples need
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npx -y "$(node -p "require('./package.json').packageManager")" test
