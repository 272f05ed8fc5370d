#!/usr/bin/env bash
# Compares each kernel of the piece addon with the js one, under AddressSanitizer.
set -euo pipefail
source .ci/apt.sh

apt_install gcc libc6-dev
export CC=gcc
node packages/data-segment/native/build.js --required
node packages/data-segment/test/support/sanitize-addon.js
