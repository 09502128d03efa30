import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { monitorReport } from "../../report/monitor/report.ts";
import type { Drawing, MonitorOutcome } from "../engine/monitor.ts";
import { Downloads, download } from "../parts/exports.tsx";
import { ProblemText } from "../parts/form.tsx";
import { Notices } from "../parts/outcome.tsx";
import { ReportTable, ReportTables } from "../parts/table.tsx";
import { useAnswer } from "../use-answer.ts";

const SVG = "image/svg+xml";

export interface Monitored extends MonitorOutcome {
  /** Absent if no plots were wanted. */
  draw?(response: number): Promise<Drawing>;
}

export function MonitorResults({ result, notices, draw }: Monitored): VNode {
  const report = useMemo(() => monitorReport(result, { timelines: [] }), [result]);
  const [alarms, ...coefficients] = report.tables;
  const [response, setResponse] = useState(0);
  const { value: drawing, error } = useAnswer(() => draw?.(response), [draw, response]);
  const names = result.series.map((series) => series.response);
  return (
    <>
      <div class="verdict">
        {report.notes.map((note) => (
          <p key={note}>{note}</p>
        ))}
      </div>
      <Notices notices={notices} />
      <ReportTable table={alarms} />
      {draw && (
        <figure>
          {names.length > 1 && (
            <div class="chooser">
              <label for="plotted">Plot</label>
              <select
                id="plotted"
                value={response}
                onChange={({ currentTarget }) => setResponse(currentTarget.selectedIndex)}
              >
                {names.map((name, place) => (
                  <option key={place} value={place}>
                    {name}
                  </option>
                ))}
              </select>
            </div>
          )}
          {drawing && <Picture drawing={drawing} name={names[response]} />}
          {error && <ProblemText message={error} />}
          {!drawing && !error && <p class="hint drawing">Drawing…</p>}
        </figure>
      )}
      <ReportTables tables={coefficients} />
      <Downloads name="monitor" report={report}>
        {drawing && (
          <button type="button" onClick={() => download("monitor.svg", SVG, drawing.wide)}>
            Download SVG
          </button>
        )}
      </Downloads>
    </>
  );
}

/** As an image, so that nothing in the figure can become part of the page. */
function Picture({ drawing, name }: { drawing: Drawing; name: string }): VNode {
  const urls = useMemo(
    () => [drawing.wide, drawing.narrow].map((svg) => URL.createObjectURL(new Blob([svg], { type: SVG }))),
    [drawing],
  );
  useEffect(() => () => urls.forEach(URL.revokeObjectURL), [urls]);
  return (
    <picture>
      <source media="(max-width: 40rem)" srcset={urls[1]} />
      <img src={urls[0]} alt={`${name}, its residuals, and each detector against its boundary`} />
    </picture>
  );
}
