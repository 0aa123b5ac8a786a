#!/usr/bin/env bash
# Usage: python.sh NAME PACKAGE...
# Installs packages from PyPI into the virtual environment NAME, once, and prints the environment's folder.
set -euo pipefail
work=${ARCFLOW_BENCH_DIR:-$(cd "$(dirname "$0")/.." && pwd)/.work}
env=$work/python-$1
shift
mkdir -p "$work"
exec 9>"$env.lock"
flock 9
if [ "$(cat "$env/installed" 2>/dev/null)" != "$*" ]; then
  python3 -m venv "$env" >&2
  "$env/bin/pip" install --quiet --disable-pip-version-check "$@" >&2
  echo "$*" >"$env/installed"
fi
echo "$env"
