#!/usr/bin/env bash
# Runs the clients against the real servers and readers. Those whose paths must be given may be skipped.
# Go and Rust must be installed already, because Debian's are too old for these.
set -euo pipefail
source .ci/apt.sh

# The CKB node's build needs the first two, and the network namespace the third.
apt_install clang libclang-dev iproute2
# A blob store is also synced from nginx. Its package is only unpacked, because installing it starts a server.
nginx=${XDG_CACHE_HOME:-$HOME/.cache}/stowage/nginx
if [ ! -x "$nginx/usr/sbin/nginx" ]; then
  mkdir -p "$nginx"
  (cd "$nginx" && apt_update && apt-get download -qq nginx && dpkg -x nginx_*.deb .)
fi
PATH=$PATH:$nginx/usr/sbin pnpm test:live --require go --require solidity --require hsd --require ckb
