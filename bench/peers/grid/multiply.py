"""Usage: multiply.py SIZE. Squares the matrix with entries sin(k^2) for k = 0, 1, ..., and prints one JSON object."""

import json
import sys
import time

import numpy as np

size = int(sys.argv[1])
matrix = np.sin(np.arange(size * size, dtype=float) ** 2).reshape(size, size)
times = []
for _ in range(5):
    start = time.perf_counter()
    square = matrix @ matrix
    times.append(1000 * (time.perf_counter() - start))
print(json.dumps({"ms": min(times), "squares": float((square**2).sum())}))
