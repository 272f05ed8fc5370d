#!/usr/bin/env bash
# Rebuilds the CKBFS on-chain programs, and fails unless they equal the committed binaries and hashes.
set -euo pipefail
source .ci/apt.sh

apt_install clang-14 lld-14 llvm-14
node packages/ckbfs/onchain/build.js --check
echo 'ckbfs: the on-chain binaries match their sources'
