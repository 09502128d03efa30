import type { Job } from "./job.ts";

/** The paper's size tables put false alarms far from α at this γ and below these training lengths. */
const HIGH_GAMMA = 0.4;
const SHORT_TRAINING = { plain: 100, squared: 500, absolute: 200, slopes: 200 };

/** Warnings about this job's rate of false alarms. */
export function adviceFor({ settings, responses, training }: Job): string[] {
  const { critical, alpha, gamma, residuals } = settings;
  const advice: string[] = [];
  if (responses.length > 1) {
    const each = Number((alpha / responses.length).toPrecision(2));
    const remedy =
      typeof critical === "number"
        ? ""
        : `; 'alpha' ${each} holds the chance of any to about ${alpha} for each detector`;
    advice.push(
      `multiple testing: ${responses.length} responses are monitored separately, so their false alarms add up${remedy}`,
    );
  }
  const short = residuals.find((kind) => training.rows < SHORT_TRAINING[kind]);
  const cause =
    gamma >= HIGH_GAMMA ? `γ = ${gamma}` : short && `${short} residuals and ${training.rows} training rows`;
  if (critical === "asymptotic" && cause) {
    advice.push(
      `with ${cause} the false-alarm rate can be far from ${alpha}; consider 'critical: calibrated'`,
    );
  }
  return advice;
}
