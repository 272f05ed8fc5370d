#!/usr/bin/env bash
# Fails when the committed protobuf code is not what proto/bundle.proto generates.
set -euo pipefail

cd packages/gf-bundle
fresh=$(mktemp -d)
trap 'rm -rf "$fresh"' EXIT

PATH="$PWD/node_modules/.bin:$PATH" buf generate --output "$fresh"
if ! diff -ru test/fixtures/gen "$fresh/test/fixtures/gen"; then
  echo 'packages/gf-bundle/test/fixtures/gen is stale: run "pnpm --filter @x/gf-bundle generate" and commit the result' >&2
  exit 1
fi
