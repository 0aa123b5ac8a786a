"""Usage: networkit_graph.py FILE SOURCE ROUNDS TASK...

Prints "task milliseconds answer" for each task. Each algorithm gets the form of the graph that suits it best,
and making that form is not timed.
"""
import sys
import time

import networkit as nk
import numpy as np

path, source, rounds, *tasks = sys.argv[1:]
nk.setNumberOfThreads(2)


def report(task, run, answer, runs=3):
    best = float("inf")
    for _ in range(runs):
        began = time.perf_counter()
        result = run()
        best = min(best, time.perf_counter() - began)
        if best > 1:
            break
    print(task, best * 1000, answer(result), flush=True)
    return result


def load():
    """NetworKit's own reader drops parallel edges, so NumPy parses the file."""
    global src, dst, vertex_of, count
    rows = np.loadtxt(path, dtype=np.int64)
    occurs = np.bincount(rows[:, :2].ravel()) > 0
    vertex_of, count = np.cumsum(occurs) - 1, int(occurs.sum())
    src, dst = (vertex_of[rows[:, column]].astype(np.uint64) for column in (0, 1))
    return nk.GraphFromCoo((rows[:, 2].astype(float), (src, dst)), n=count, weighted=True, directed=True)


weighted = report("load", load, lambda graph: graph.numberOfEdges(), runs=1)

if "components" in tasks or "triangles" in tasks:
    pairs = np.sort((np.minimum(src, dst) * np.uint64(count) + np.maximum(src, dst))[src != dst])
    pairs = pairs[np.concatenate(([True], pairs[1:] != pairs[:-1]))]
    low, high = pairs // np.uint64(count), pairs % np.uint64(count)
    simple = nk.GraphFromCoo((low, high), n=count)

if "pagerank" in tasks:
    plain = nk.GraphFromCoo((src, dst), n=count, directed=True)

    def page_rank():
        ranks = nk.centrality.PageRank(plain, 0.85, 0, distributeSinks=nk.centrality.SinkHandling.DistributeSinks)
        ranks.maxIterations = int(rounds)
        return ranks.run()

    report("pagerank", page_rank, lambda ranks: max(ranks.scores()))

if "components" in tasks:
    report("components", lambda: nk.components.ConnectedComponents(simple).run(), lambda found: found.numberOfComponents())
    report("components", lambda: nk.components.ParallelConnectedComponents(simple).run(), lambda found: found.numberOfComponents())

if "paths" in tasks:
    start = int(vertex_of[int(source)])
    search = lambda: nk.distance.Dijkstra(weighted, start, storePaths=False).run()
    report("paths", search, lambda found: sum(distance for distance in found.getDistances() if distance < 1e300))

if "triangles" in tasks:
    degrees = np.bincount(np.concatenate((low, high)).astype(np.int64), minlength=count)
    total = lambda found: round(float(np.dot(found.scores(), degrees * (degrees - 1))) / 6)
    report("triangles", lambda: nk.centrality.LocalClusteringCoefficient(simple, turbo=True).run(), total)
