#!/usr/bin/env bash
# Rebuilds the CKBFS on-chain programs, and fails unless they equal the committed binaries and hashes.
set -euo pipefail

if ! { command -v clang-14 && command -v ld.lld-14 && command -v llvm-objcopy-14; } >/dev/null; then
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -qq --no-install-recommends clang-14 lld-14 llvm-14 >/dev/null
fi

node packages/ckbfs/onchain/build.js --check
echo 'ckbfs: the on-chain binaries match their sources'
