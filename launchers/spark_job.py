"""The Spark application behind `--cluster spark://...`. Each of its tasks runs one Arcflow executor."""

import collections
import json
import os
import socket
import subprocess
import sys

from pyspark import SparkContext

EXIT_UNFIT = 78


class ArcflowUnfit(Exception):
    """This machine cannot run an executor. The Arcflow driver finds the message in Spark's log."""


def serve(launch: dict, secret: str) -> None:
    """Returns when the Arcflow driver has gone. Raises if the executor dies, so that Spark starts another."""
    where = f"on {socket.gethostname()}: "
    try:
        executor = subprocess.Popen(
            [launch["node"], "-e", launch["script"], launch["settings"]],
            env={**os.environ, "ARCFLOW_TOKEN": secret},
            # Nothing is written to it. It closes if Spark ends this process, and the executor then leaves.
            stdin=subprocess.PIPE,
            stdout=sys.stderr,
            stderr=subprocess.PIPE,
            errors="replace",
        )
    except OSError:
        raise ArcflowUnfit(where + launch["missingNode"]) from None
    last = collections.deque([""], maxlen=1)
    for line in executor.stderr:
        sys.stderr.write(line)
        last.append(line.strip())
    code = executor.wait()
    if code == EXIT_UNFIT:
        raise ArcflowUnfit(where + last[0])
    if code != 0:
        raise RuntimeError(f"the Arcflow executor ended with code {code}")


def main() -> None:
    launch = json.loads(os.environ.pop("ARCFLOW_LAUNCH"))
    # It travels inside the task. As a setting it would show in command lines, the event log and the web UI.
    secret = os.environ.pop("ARCFLOW_TOKEN")
    with SparkContext() as spark:
        spark.parallelize(range(launch["count"]), launch["count"]).foreach(lambda _: serve(launch, secret))


main()
