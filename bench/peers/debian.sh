#!/usr/bin/env bash
# Usage: debian.sh PACKAGE...
# Installs those of the Debian packages that are missing.
set -euo pipefail
# Test files ask at the same time, apt takes one caller, and dpkg also knows of a package that is only half installed.
exec 9<"$0"
flock 9
dpkg --status "$@" >/dev/null 2>&1 && exit 0
sudo=$([ "$(id -u)" = 0 ] || echo sudo)
$sudo apt-get update -qq >&2
# A daemon that a package starts must not inherit the lock.
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >&2 9<&-
