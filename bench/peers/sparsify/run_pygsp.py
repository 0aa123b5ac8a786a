"""Usage: run_pygsp.py EDGES EPSILON COMPONENT OUT.csv

PyGSP needs a connected graph, so this writes the largest component of a weighted edge list to COMPONENT, for both
sides to sparsify. It prints the seconds of PyGSP's first call whose sample is connected, and how many of them went on
the resistances.
"""

import sys
import time

import numpy as np
from pygsp import graphs, reduction, utils
from scipy import sparse, stats

MOST_DRAWS = 5

# PyGSP 0.6.1 still calls this function, which SciPy has dropped.
stats.itemfreq = lambda values: np.column_stack(np.unique(values, return_counts=True))

resistance_distance = utils.resistance_distance
resistance_seconds = []


def timed_resistance_distance(laplacian):
    begun = time.perf_counter()
    distances = resistance_distance(laplacian)
    resistance_seconds.append(time.perf_counter() - begun)
    return distances


utils.resistance_distance = timed_resistance_distance

path, epsilon, component, out = sys.argv[1:]
rows = np.loadtxt(path)
size = int(rows[:, :2].max()) + 1
half = sparse.coo_matrix((rows[:, 2], (rows[:, 0].astype(int), rows[:, 1].astype(int))), shape=(size, size))
weights = (half + half.T).tocsr()
labels = sparse.csgraph.connected_components(weights)[1]
members = np.flatnonzero(labels == np.bincount(labels).argmax())
graph = graphs.Graph(weights[members][:, members])
np.savetxt(component, rows[np.isin(rows[:, 0], members)], fmt=["%d", "%d", "%.17g"])

# Left to itself it would draw again with nearly four times the samples, and so the memory.
for seed in range(1, MOST_DRAWS + 1):
    resistance_seconds.clear()
    start = time.perf_counter()
    sample = reduction.graph_sparsify(graph, float(epsilon), maxiter=1, seed=seed)
    seconds = time.perf_counter() - start
    if sample.is_connected():
        break
else:
    sys.exit(f"all {MOST_DRAWS} of PyGSP's draws fell apart, so there is nothing to compare with; lower EPSILON")

kept = sparse.triu(sample.W).tocoo()
table = np.column_stack([members[kept.row], members[kept.col], kept.data])
np.savetxt(out, table, fmt=["%d", "%d", "%.17g"], delimiter=",", header="src,dst,weight", comments="")
print(seconds, sum(resistance_seconds))
