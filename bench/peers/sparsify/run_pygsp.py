"""Usage: run_pygsp.py EDGES EPSILON OUT.csv

Sparsifies the largest component of a weighted edge list with PyGSP, and prints the seconds that the call took,
and how many of them went on the resistances.
"""

import sys
import time

import numpy as np
from pygsp import graphs, reduction, utils
from scipy import sparse, stats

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

path, epsilon, out = sys.argv[1:]
rows = np.loadtxt(path)
size = int(rows[:, :2].max()) + 1
half = sparse.coo_matrix((rows[:, 2], (rows[:, 0].astype(int), rows[:, 1].astype(int))), shape=(size, size))
weights = (half + half.T).tocsr()
labels = sparse.csgraph.connected_components(weights)[1]
members = np.flatnonzero(labels == np.bincount(labels).argmax())
graph = graphs.Graph(weights[members][:, members])

start = time.perf_counter()
# One draw. It would otherwise draw again, with more edges, for as long as the result is disconnected.
sample = reduction.graph_sparsify(graph, float(epsilon), maxiter=1, seed=1)
seconds = time.perf_counter() - start

kept = sparse.triu(sample.W).tocoo()
table = np.column_stack([members[kept.row], members[kept.col], kept.data])
np.savetxt(out, table, fmt=["%d", "%d", "%.17g"], delimiter=",", header="src,dst,weight", comments="")
print(seconds, sum(resistance_seconds))
