import type { Coordinator } from '../../../advanced.js';
import { sampleSpans, type Structure } from '../core/connectivity.js';
import type { LocalGraph } from '../core/local-graph.js';
import { measureSpectrum, spectralError, type SpectralError } from '../solver/spectrum.js';
import { drawSample } from './draw.js';
import { scaleSample } from './rescale.js';

export interface Trial extends SpectralError {
  edges: number;
}

/** Centring costs another measurement, so it must promise to lower the error by this share, or to bring it below 1. */
const WORTH_CENTRING = 0.05;

/** Draws and measures samples, and holds on to the one that it is told to. */
export class Trials {
  best: Trial;
  count = 0;

  constructor(
    private readonly coordinator: Coordinator<LocalGraph>,
    readonly structure: Structure,
    private readonly risk: number,
  ) {
    this.best = { edges: structure.edges, ...spectralError(1, 1) };
  }

  /** A sample that connects all that the graph does. An error above `abandonAbove` may be understated. */
  async attempt(size: number, abandonAbove = Infinity): Promise<Trial> {
    const { coordinator, structure, risk } = this;
    coordinator.progress(`trial ${++this.count}: ${size.toLocaleString('en')} edges`);
    // A forest takes up edges without standing in for any others, so it is the last resort.
    let edges = await coordinator.run(drawSample, { edges: size, withForest: false });
    if (!(await coordinator.run(sampleSpans, structure)))
      edges = await coordinator.run(drawSample, { edges: size, withForest: true });

    const error = await coordinator.run(measureSpectrum, { structure, risk, abandonAbove });
    const centre = (error.lambdaMin + error.lambdaMax) / 2;
    const centred = error.lambdaMax / centre - 1;
    const isWorthIt = error.lambdaMax > 2 || centred < (1 - WORTH_CENTRING) * error.epsilon;
    if (!isWorthIt) return { edges, ...error };
    if (centred > abandonAbove) return { edges, ...spectralError(1 - centred, 1 + centred) };
    await coordinator.step(scaleSample, 1 / centre);
    return { edges, ...(await coordinator.run(measureSpectrum, { structure, risk, abandonAbove })) };
  }

  /** `trial` must be the latest. */
  async adopt(trial: Trial): Promise<void> {
    await this.coordinator.step(adoptSample);
    this.best = trial;
  }
}

function adoptSample(local: LocalGraph): void {
  local.best = local.sample;
}
