name: Release

# Runs only where the variable RELEASES is on: see "Releasing" in CONTRIBUTING.md.
# npm trusts this workflow by its file name, so do not rename it.
on:
  push:
    branches: [main]

concurrency: release

permissions:
  contents: read

jobs:
  # Each platform builds and tests the piece addon for itself. On ARM it only finds the holes in sparse files.
  addon:
    if: vars.RELEASES == 'on'
    strategy:
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-15-intel, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: pnpm/action-setup@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: pnpm install --frozen-lockfile
      - run: node packages/data-segment/native/build.js --required
      - run: pnpm test packages/data-segment/test/kernels packages/data-segment/test/pool
      - uses: actions/upload-artifact@v4
        with:
          name: addon-${{ matrix.os }}
          path: packages/data-segment/prebuilds/*.node
          if-no-files-found: error

  release:
    needs: addon
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pull-requests: write
      id-token: write # npm's trusted publishing, which needs no secret
    steps:
      - uses: actions/checkout@v4
      - uses: pnpm/action-setup@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      # pnpm 10 publishes through npm, and trusted publishing needs npm 11.5.1 or later.
      - run: npm install --global npm@11
      - uses: actions/download-artifact@v4
        with:
          pattern: addon-*
          merge-multiple: true
          path: packages/data-segment/prebuilds
      - run: pnpm install --frozen-lockfile
      - run: pnpm test
      # Opens a pull request with the next versions; once that is merged, publishes them.
      - uses: changesets/action@v1
        with:
          version: pnpm release:version
          publish: pnpm changeset publish
        env:
          GITHUB_TOKEN: ${{ secrets.GITHUB_TOKEN }}
