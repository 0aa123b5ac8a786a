#!/usr/bin/env bash
# Usage: install.sh BINARY
# Builds the driver of LEMON, Boost and igraph, installs OR-Tools, and prints the Python that has it.
set -euo pipefail
here=$(dirname "$0")
"$here/../debian.sh" g++ liblemon-dev libboost-graph-dev libigraph-dev
[ "$1" -nt "$here/native.cpp" ] || g++ -O3 -march=native -DNDEBUG -w -o "$1" "$here/native.cpp" -llemon -ligraph
echo "$("$here/../python.sh" or-tools ortools numpy)/bin/python"
