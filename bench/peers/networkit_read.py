"""Usage: networkit_read.py FILE VERTICES WEIGHTED. Times each of NetworKit's edge-list readers that suits the file."""
import json
import sys
import time

import networkit as nk

path, vertices, weighted = sys.argv[1], int(sys.argv[2]), sys.argv[3] == "true"
readers = {"EdgeListReader": nk.graphio.EdgeListReader("\t", 0, continuous=True, directed=True)}
if not weighted:
    readers["SNAPGraphReader"] = nk.graphio.SNAPGraphReader(directed=True, remapNodes=False, nodeCount=vertices)

runs = []
for name, reader in readers.items():
    start = time.perf_counter()
    graph = reader.read(path)
    ms = 1000 * (time.perf_counter() - start)
    runs.append({"name": name, "ms": ms, "vertices": graph.numberOfNodes(), "edges": graph.numberOfEdges(), "weight": graph.totalEdgeWeight()})
    del graph
print(json.dumps(min(runs, key=lambda run: run["ms"])))
