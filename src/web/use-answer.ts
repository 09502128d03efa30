import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../base/errors.ts";

export interface Answer<T> {
  value?: T;
  error?: string;
}

/** Asks again whenever an input changes. Empty while waiting, and never the answer to an earlier question. */
export function useAnswer<T>(
  ask: (signal: AbortSignal) => Promise<T> | undefined,
  inputs: unknown[],
): Answer<T> {
  const [latest, setLatest] = useState<{ answer: Answer<T>; inputs: unknown[] }>();
  useEffect(() => {
    const asking = new AbortController();
    const settle = (answer: Answer<T>): void => {
      if (!asking.signal.aborted) setLatest({ answer, inputs });
    };
    ask(asking.signal)?.then(
      (value) => settle({ value }),
      (error) => settle({ error: messageOf(error) }),
    );
    return () => asking.abort();
  }, inputs);
  return latest?.inputs.every((input, place) => input === inputs[place]) ? latest.answer : {};
}
