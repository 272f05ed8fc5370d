#!/usr/bin/env bash
# Installs the packages as users do, and runs them in Chromium and on other runtimes.
set -euo pipefail
if ! command -v "${CHROMIUM:-chromium}" >/dev/null; then
  as_root=$([ "$(id -u)" = 0 ] || echo sudo)
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium >/dev/null
fi
pnpm test:consumers
