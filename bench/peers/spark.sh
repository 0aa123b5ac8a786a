#!/usr/bin/env bash
# Installs Spark, whose PyPI package carries the jars, the Scala compiler and spark-shell, and prints SPARK_HOME.
set -euo pipefail
env=$("$(dirname "$0")/python.sh" spark pyspark==4.1.4)
echo "$env"/lib/python*/site-packages/pyspark
