export type { SpectralError } from './solver/spectrum.js';
export { sparsify, type Sparsifier, type SparsifyOptions } from './sparsify.js';
export { compareSpectra, type CompareSpectraOptions } from './toolkit/compare.js';
export { effectiveResistances, type ResistanceOptions } from './toolkit/effective-resistances.js';
export { interpretWeights, type WeightFindings } from './toolkit/interpret.js';
export { localCut, type LocalCut, type LocalCutOptions } from './toolkit/local-cut.js';
export {
  cutConductance,
  graphLaplacian,
  graphVolume,
  laplacianQuadraticForm,
  type LaplacianEntry,
} from './toolkit/measures.js';
export { solveLaplacian, type LaplacianSolution, type LaplacianSolveOptions } from './toolkit/solve.js';
export { sumGraphs } from './toolkit/sum.js';
