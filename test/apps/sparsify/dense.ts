// Dense linear algebra for checking the spectral code. It shares nothing with it.

/** Edges are `[a, b, weight]`, between vertices from 0 to `size - 1`. */
export function denseLaplacian(size, edges) {
  const matrix = Array.from({ length: size }, () => new Float64Array(size));
  for (const [a, b, weight] of edges) {
    matrix[a][a] += weight;
    matrix[b][b] += weight;
    matrix[a][b] -= weight;
    matrix[b][a] -= weight;
  }
  return matrix;
}

/** The least vertex of each vertex's component. */
export function componentLabels(size, edges) {
  const labels = Array.from({ length: size }, (_, vertex) => vertex);
  for (let changed = true; changed;) {
    changed = false;
    for (const [a, b, weight] of edges) {
      if (weight === 0 || labels[a] === labels[b]) continue;
      labels[a] = labels[b] = Math.min(labels[a], labels[b]);
      changed = true;
    }
  }
  return labels;
}

/**
 * Vectors `x` with `x'Lx = 1` that are orthogonal in `L`, one for each vertex but the last of its component.
 * The elimination only ever adds weights, so it keeps its digits over any range of them.
 */
function energyBasis(size, edges) {
  const weights = denseLaplacian(size, edges).map(row => row.map(entry => -entry));
  const degrees = weights.map((row, vertex) => {
    const degree = row.subarray(vertex + 1).reduce((sum, weight) => sum + weight, 0);
    for (let a = vertex + 1; a < size && degree > 0; a++) {
      for (let b = a + 1; b < size; b++) weights[a][b] += (row[a] / degree) * row[b];
    }
    return degree;
  });
  return degrees.flatMap((degree, pivot) => {
    if (degree === 0) return [];
    const x = new Float64Array(size);
    x[pivot] = 1 / Math.sqrt(degree);
    for (let a = pivot - 1; a >= 0; a--) {
      for (let b = a + 1; b <= pivot && degrees[a] > 0; b++) x[a] += (weights[a][b] / degrees[a]) * x[b];
    }
    return [x];
  });
}

/** The effective resistance of each edge. */
export function denseResistances(size, edges) {
  const basis = energyBasis(size, edges);
  return edges.map(([a, b]) => basis.reduce((sum, x) => sum + (x[a] - x[b]) ** 2, 0));
}

/** The extreme eigenvalues of `L_h x = λ L_g x`. */
export function denseSpectrum(size, g, h) {
  const basis = energyBasis(size, g);
  const matrix = basis.map(() => new Float64Array(basis.length));
  for (const [a, b, weight] of h) {
    const drops = Float64Array.from(basis, x => x[a] - x[b]);
    for (let i = 0; i < drops.length; i++) for (let j = 0; j <= i; j++) matrix[i][j] += weight * drops[i] * drops[j];
  }
  // The least shift at which `sign * (matrix - shift)` has a Cholesky factor is an extreme eigenvalue.
  const edgeOf = (sign, outside) => {
    let inside = matrix[0][0];
    while (Math.abs(outside - inside) > 1e-4) {
      const shift = (inside + outside) / 2;
      if (isDefinite(matrix.map((row, i) => row.map((entry, j) => sign * (i === j ? entry - shift : entry)))))
        outside = shift;
      else inside = shift;
    }
    return inside;
  };
  return {
    lambdaMin: edgeOf(1, 0),
    lambdaMax: edgeOf(
      -1,
      matrix.reduce((trace, row, i) => trace + row[i], 0),
    ),
  };
}

function isDefinite(lower) {
  for (let i = 0; i < lower.length; i++) {
    const row = lower[i];
    for (let j = 0; j <= i; j++) {
      const other = lower[j];
      let entry = row[j];
      for (let k = 0; k < j; k++) entry -= row[k] * other[k];
      if (i === j && entry <= 0) return false;
      row[j] = i === j ? Math.sqrt(entry) : entry / other[j];
    }
  }
  return true;
}
