#!/usr/bin/env bash
# Installs the packages as users do, and runs them in Chromium and on other runtimes.
set -euo pipefail
source .ci/apt.sh

command -v "${CHROMIUM:-chromium}" >/dev/null || apt_install chromium
pnpm test:consumers
