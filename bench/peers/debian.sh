#!/usr/bin/env bash
# Usage: debian.sh PACKAGE...
# Installs those of the Debian packages that are missing.
set -euo pipefail
# Test files may ask at the same time, and apt takes one caller.
exec 9<"$0"
flock 9
installed=$(dpkg-query --show --showformat '${db:Status-Status}\n' "$@" 2>/dev/null | grep -cx installed || true)
[ "$installed" -ge $# ] && exit 0
sudo=$([ "$(id -u)" = 0 ] || echo sudo)
$sudo apt-get update -qq >&2
# A daemon that a package starts must not inherit the lock.
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >&2 9<&-
