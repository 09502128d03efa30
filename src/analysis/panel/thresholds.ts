import { RESIDUAL_KINDS } from "../../model/residuals.ts";
import { type DetectorResult, Monitor } from "../../monitor/monitor.ts";
import { defaultCritical } from "../../monitor/settings.ts";
import type { TrainingData } from "../../monitor/training.ts";
import type { NullDistribution } from "../../thresholds/null-distribution.ts";
import { designNull, type NullDesign } from "../../thresholds/null-model.ts";
import type { Simulate } from "../contract/host.ts";
import type { AnalysisSettings } from "../contract/request.ts";

/** The thresholds and p-values of an analysis: one simulation for each distinct design, however many series. */
export class ThresholdCache {
  /** Under `joint`, the number of series among which α is divided. */
  jointSeries: number | null = null;
  readonly #settings: AnalysisSettings;
  readonly #simulate: Simulate;
  readonly #designs = new Map<string, { design: NullDesign; key: string }>();
  readonly #distributions = new Map<string, Promise<NullDistribution>>();
  /** Each simulation takes every core, so they run one after another. */
  #queue: Promise<unknown> = Promise.resolve();

  constructor(settings: AnalysisSettings, simulate: Simulate) {
    this.#settings = settings;
    this.#simulate = simulate;
  }

  /** For a monitor of `train` rows. The simulation starts now, and runs while rows are read. */
  distribution(train: number, regressors: number): Promise<NullDistribution> {
    const { design, key } = this.#design(train, regressors);
    let distribution = this.#distributions.get(key);
    if (distribution === undefined) {
      distribution = this.#queue.then(() => this.#simulate(design));
      this.#distributions.set(key, distribution);
      // A failure reaches whoever awaits the distribution.
      this.#queue = distribution.catch(() => {});
    }
    return distribution;
  }

  /** @throws InputError if the data cannot be trained on. */
  async train(data: TrainingData & { names: string[] }): Promise<Monitor> {
    const settings = this.#settings;
    const [train, regressors] = [data.y.length, data.names.length];
    const { critical } = settings;
    if (typeof critical === "number") {
      const monitor = Monitor.train(data, { ...settings, critical });
      void this.distribution(train, regressors);
      return monitor;
    }
    // A first fit refuses bad data before any time goes into simulating thresholds.
    if (!this.#distributions.has(this.#design(train, regressors).key)) {
      Monitor.train(data, { ...settings, critical: 1, diagnostics: false });
    }
    const distribution = await this.distribution(train, regressors);
    const alpha = this.#alpha(regressors);
    return Monitor.train(data, {
      ...settings,
      critical: (detector, residuals) => distribution.critical(detector, residuals, alpha),
    });
  }

  /** Null for a threshold that this `distribution` did not give. */
  standardError(
    distribution: NullDistribution,
    { detector, residuals, critical }: DetectorResult,
    regressors: number,
  ): number | null {
    if (typeof this.#settings.critical === "number") return null;
    const cell = [detector, residuals, this.#alpha(regressors)] as const;
    return distribution.critical(...cell) === critical ? distribution.standardError(...cell) : null;
  }

  /**
   * The rate of one detector on one sum. Under `joint` it is Bonferroni's, which holds however the series
   * depend on each other: α is divided evenly among the series, and a series' part among its results.
   */
  #alpha(regressors: number): number {
    const { alpha, detector, residuals } = this.#settings;
    if (this.jointSeries === null) return alpha;
    const sums = residuals.reduce(
      (all, kind) => all + (RESIDUAL_KINDS[kind].perRegressor ? regressors : 1),
      0,
    );
    return alpha / (this.jointSeries * detector.length * Math.max(sums, 1));
  }

  #design(train: number, regressors: number): { design: NullDesign; key: string } {
    const settings = this.#settings;
    const size = `${train} ${regressors} ${this.jointSeries}`;
    let known = this.#designs.get(size);
    if (known === undefined) {
      const design = designNull(settings, {
        critical: typeof settings.critical === "number" ? defaultCritical(settings) : settings.critical,
        alpha: this.#alpha(regressors),
        joint: this.jointSeries !== null,
        reads: typeof settings.critical === "number" ? "p-values" : "both",
        train,
        parameters: regressors + 1,
      });
      known = { design, key: JSON.stringify(design) };
      this.#designs.set(size, known);
    }
    return known;
  }
}
