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
    container: node:20-bookworm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # the git install clones this checkout
          persist-credentials: false
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run
