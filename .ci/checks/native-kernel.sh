#!/usr/bin/env bash
# Compares each kernel of the piece addon with the js one, under AddressSanitizer.
set -euo pipefail

if ! command -v gcc >/dev/null; then
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -qq --no-install-recommends gcc libc6-dev >/dev/null
fi

export CC=gcc
node packages/data-segment/native/build.js --required
node packages/data-segment/test/support/sanitize-addon.js
