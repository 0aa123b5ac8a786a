"""Usage: dense-spectrum.py GRAPH SAMPLE.csv...

Prints, as JSON, the extreme generalized eigenvalues of each sample against the graph, from LAPACK's dense solver.
The graph is an edge list, or a matrix if its name has ".csv" in it.
"""

import json
import sys

import numpy as np
from scipy.linalg import eigh
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components, laplacian


def adjacency(rows, size):
    weights = rows[:, 2] if rows.shape[1] > 2 else np.ones(len(rows))
    half = coo_matrix((weights, (rows[:, 0].astype(int), rows[:, 1].astype(int))), shape=(size, size))
    return (half + half.T).toarray()


def compare(graph, sample):
    count, labels = connected_components(graph != 0, directed=False)
    values = []
    for label in range(count):
        members = np.flatnonzero(labels == label)
        if len(members) > 1:
            h, g = (laplacian(matrix[np.ix_(members, members)])[1:, 1:] for matrix in (sample, graph))
            values.extend(eigh(h, g, eigvals_only=True, driver="gvd"))
    return {
        "lambdaMin": min(values),
        "lambdaMax": max(values),
        "edges": int(np.count_nonzero(sample) // 2),
        "newEdges": int(np.count_nonzero(sample[graph == 0]) // 2),
        "components": int(connected_components(sample != 0, directed=False)[0]),
    }


path, *samples = sys.argv[1:]
if ".csv" in path:
    graph = np.loadtxt(path, delimiter=",")
else:
    rows = np.loadtxt(path)
    graph = adjacency(rows, int(rows[:, :2].max()) + 1)
tables = (np.loadtxt(sample, delimiter=",", skiprows=1) for sample in samples)
print(json.dumps([compare(graph, adjacency(table, len(graph))) for table in tables]))
