#!/usr/bin/env bash
# Usage: debian.sh PACKAGE...
# Installs those of the Debian packages that are missing.
set -euo pipefail
dpkg --status "$@" >/dev/null 2>&1 && exit 0
sudo=$([ "$(id -u)" = 0 ] || echo sudo)
$sudo apt-get update -qq >&2
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >&2
