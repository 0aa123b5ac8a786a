"""Usage: or_tools.py FILE.max. Prints the flow value and the milliseconds with and without building, like native.cpp."""
import json
import sys
import time

import numpy
from ortools.graph.python import max_flow

with open(sys.argv[1], "rb") as file:
    header, arcs = file.read().split(b"\na ", 1)
terminals = {line.split()[2]: int(line.split()[1]) for line in header.splitlines() if line.startswith(b"n ")}
table = numpy.fromstring(arcs.replace(b"a", b""), dtype=numpy.int64, sep=" ").reshape(-1, 3)

building_start = time.perf_counter()
solver = max_flow.SimpleMaxFlow()
solver.add_arcs_with_capacity(table[:, 0], table[:, 1], table[:, 2])
start = time.perf_counter()
solver.solve(terminals[b"s"], terminals[b"t"])
end = time.perf_counter()
times = {"solveMs": 1000 * (end - start), "callMs": 1000 * (end - building_start)}
print(json.dumps({"value": solver.optimal_flow(), **times}))
