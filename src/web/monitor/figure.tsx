import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { isMonitored } from "../../analysis/contract/result-types.ts";
import { distinct } from "../../report/fields.ts";
import { listAlarms, needsOverview, shortNames } from "../../report/monitor/outcomes.ts";
import type { Engine } from "../engine/client.ts";
import type { Drawing, MonitorOutcome } from "../engine/monitor.ts";
import { download } from "../parts/exports.tsx";
import { ProblemText } from "../parts/form.tsx";
import { useAnswer } from "../use-answer.ts";

const SVG = "image/svg+xml";

/** A longer list is slow to open, and nobody scrolls through it. */
const MAX_CHOICES = 1000;

/** A series' place in the result, or null for the overview. */
type Choice = { place: number | null; name: string };

/** The overview, then the series with an alarm, earliest first, then the others. */
function listChoices({ result, timelines }: MonitorOutcome): Choice[] {
  const names = shortNames(result);
  const alarmed = listAlarms(result, timelines).map(({ place }) => place);
  const places = distinct([...alarmed, ...names.keys()]).filter((place) => isMonitored(result.series[place]));
  const series = places.slice(0, MAX_CHOICES).map((place) => ({ place, name: names[place] }));
  const overview = { place: null, name: "All series" };
  if (needsOverview(result)) return [overview, ...series];
  return names.length > 1 ? [...series, overview] : series;
}

export function MonitorFigure({ outcome, engine }: { outcome: MonitorOutcome; engine: Engine }): VNode {
  const choices = useMemo(() => listChoices(outcome), [outcome.result]);
  const [chosen, setChosen] = useState(0);
  const { place, name } = choices[chosen];
  const { value: drawing, error } = useAnswer(
    () => engine.call((api) => api.drawFigure(place)),
    [engine, place],
  );
  const about =
    place === null
      ? "the training, monitoring and alarms of each over time"
      : "its residuals, and each detector against its boundary";
  return (
    <figure>
      <div class="chooser">
        {choices.length > 1 && (
          <>
            <label for="plotted">Plot</label>
            <select
              id="plotted"
              value={chosen}
              onChange={({ currentTarget }) => setChosen(currentTarget.selectedIndex)}
            >
              {choices.map((choice, index) => (
                <option key={index} value={index}>
                  {choice.name}
                </option>
              ))}
            </select>
          </>
        )}
        <button
          type="button"
          disabled={!drawing}
          onClick={() => drawing && download("monitor.svg", SVG, drawing.wide)}
        >
          Download SVG
        </button>
      </div>
      {drawing && <Picture drawing={drawing} alt={`${name}, ${about}`} />}
      {error && <ProblemText message={error} />}
      {!drawing && !error && <p class="hint drawing">Drawing…</p>}
    </figure>
  );
}

/** As an image, so that nothing in the figure can become part of the page. */
export function Picture({ drawing, alt }: { drawing: Drawing; alt: string }): VNode {
  const urls = useMemo(
    () => [drawing.wide, drawing.narrow].map((svg) => URL.createObjectURL(new Blob([svg], { type: SVG }))),
    [drawing],
  );
  useEffect(() => () => urls.forEach(URL.revokeObjectURL), [urls]);
  return (
    <picture>
      <source media="(max-width: 40rem)" srcset={urls[1]} />
      <img src={urls[0]} alt={alt} />
    </picture>
  );
}
