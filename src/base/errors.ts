/**
 * The request or its data cannot be used. The message is one line that names the cause. It puts
 * an option in single quotes, with its value where that matters: `'horizonRatio' needs 'limit'`.
 *
 * @example
 * try {
 *   await criticalValues({ functional: "page", gamma: 0.5, alpha: 0.05 });
 * } catch (error) {
 *   if (error instanceof InputError) console.error(error.message);
 * }
 */
export class InputError extends Error {
  override name = "InputError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
