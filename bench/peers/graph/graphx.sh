#!/usr/bin/env bash
# Usage: graphx.sh FILE.scala [ARGUMENT...]
# Compiles a Scala program against Spark, once, and runs the object of the file's name. Spark stays on loopback.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
jars="$("$here/../spark.sh")/jars/*"
name=$(basename "$1" .scala)
classes=${ARCFLOW_BENCH_DIR:-$here/../../.work}/scala-$name-$(cksum <"$1" | cut -d' ' -f1)
if [ ! -d "$classes" ]; then
  mkdir -p "$classes.part"
  java -XX:TieredStopAtLevel=1 -cp "$jars" scala.tools.nsc.Main -usejavacp -d "$classes.part" "$1" >&2
  mv "$classes.part" "$classes"
fi
shift
[ $# -gt 0 ] || exit 0

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
opens=()
for package in java.lang java.lang.invoke java.nio java.util java.util.concurrent sun.nio.ch sun.security.action; do
  opens+=("--add-opens=java.base/$package=ALL-UNNAMED")
done
printf '%s\n' rootLogger.level=error appender.out.type=Console appender.out.name=out appender.out.target=SYSTEM_ERR \
  rootLogger.appenderRef.out.ref=out >"$scratch/log4j2.properties"
# shellcheck disable=SC2086 # GRAPHX_JAVA_FLAGS is a list of flags
SPARK_LOCAL_IP=127.0.0.1 java ${GRAPHX_JAVA_FLAGS:--Xmx12g -Xms12g -XX:+UseParallelGC} -Xss64m "${opens[@]}" \
  -Dlog4j.configurationFile="$scratch/log4j2.properties" -Dspark.local.dir="$scratch" -Djava.io.tmpdir="$scratch" \
  -Dspark.driver.host=127.0.0.1 -Dspark.driver.bindAddress=127.0.0.1 -Dspark.ui.enabled=false \
  -cp "$classes:$jars" "$name" "$@"
