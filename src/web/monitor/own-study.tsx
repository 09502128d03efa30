import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { studyReport } from "../../report/study.ts";
import { askEngine } from "../engine/client.ts";
import type { MonitorFiles, MonitorOptions } from "../engine/monitor.ts";
import { ProblemText } from "../parts/form.tsx";
import { Notes } from "../parts/outcome.tsx";
import { ReportTables } from "../parts/table.tsx";
import { useAnswer } from "../use-answer.ts";
import { Picture } from "./figure.tsx";

/** `study --like` for the monitor that has just run. It stops if the result leaves the screen. */
export function OwnStudy({ files, options }: { files: MonitorFiles; options: MonitorOptions }): VNode {
  const [isAsked, setAsked] = useState(false);
  const { value, error } = useAnswer(
    (signal) => (isAsked ? askEngine((api) => api.studyFile(files, options), signal) : undefined),
    [isAsked],
  );
  const report = value && studyReport(value.result);
  return (
    <section class="study" aria-label="Study">
      <h2>Does the false-alarm rate hold on such data, and what would be found?</h2>
      {report ? (
        <>
          <Notes class="finding" lines={report.summary ?? []} />
          <ReportTables tables={report.tables} />
          <figure>
            <Picture drawing={value.drawing} alt="How often and how soon a shift is found, by its size" />
          </figure>
          <Notes lines={report.notes} />
        </>
      ) : (
        <div class="actions">
          <button type="button" onClick={() => setAsked(!isAsked)} disabled={error !== undefined}>
            {isAsked && !error ? "Stop the test" : "Test this monitor"}
          </button>
          <span class="hint" aria-live="polite">
            {isAsked && !error ? "Simulating…" : "Runs it on simulated series like the training rows."}
          </span>
        </div>
      )}
      {error && <ProblemText message={error} />}
    </section>
  );
}
