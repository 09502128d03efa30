import { type Remote, wrap } from "comlink";
import { Interrupter } from "../../engine/backends/interrupter.ts";
import type { EngineApi } from "./worker.ts";

export type EngineCall<T> = (api: Remote<EngineApi>) => Promise<T>;

/** The page's end of a worker. Each computation has its own, so stopping takes effect at once, whatever it is doing. */
export class Engine {
  readonly #worker = new Worker(new URL("engine.js", document.baseURI), { type: "module" });
  readonly #api = wrap<EngineApi>(this.#worker);
  readonly #interrupter = new Interrupter();

  constructor() {
    this.#worker.addEventListener("error", ({ message = "it could not be loaded; is the server running?" }) =>
      this.#interrupter.fail(new Error(`the page's worker failed: ${message}`)),
    );
  }

  call<T>(work: EngineCall<T>): Promise<T> {
    return this.#interrupter.race(work(this.#api));
  }

  /** Its own threads and its GPU device go with it. */
  stop(): void {
    this.#interrupter.fail(new Error("cancelled"));
    this.#worker.terminate();
  }
}

export function askEngine<T>(work: EngineCall<T>, signal: AbortSignal): Promise<T> {
  const engine = new Engine();
  signal.addEventListener("abort", () => engine.stop());
  return engine.call(work).finally(() => engine.stop());
}
