import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { KeyRange } from "../../analysis/contract/result-types.ts";
import { counted } from "../../base/wording.ts";
import { significant } from "../../report/wording.ts";
import type { Sketch, SketchPoint } from "../engine/sketch.ts";

const TICKS = 5;
/** Where the handle waits until a run has said where training ends. */
const FIRST_FRACTION = 0.25;

interface ChartProps {
  sketch: Sketch;
  /** Of the result on screen. */
  training: KeyRange | undefined;
  onTrain(train: string): void;
}

function nearest(points: SketchPoint[], key: number): number {
  const distance = (place: number): number => Math.abs(points[place].key - key);
  return points.reduce((best, _, place) => (distance(place) < distance(best) ? place : best), 0);
}

/** The series, with a handle at the end of training. It is drawn in percent, and so fits any width. */
export function TrainingChart({ sketch, training, onTrain }: ChartProps): VNode {
  const { name, points } = sketch;
  const last = points.length - 1;
  const [start, length] = [points[0].key, points[last].key - points[0].key];
  const across = (key: number): number => Math.min(Math.max((100 * (key - start)) / length, 0), 100);
  const [low, high, line] = useMemo(() => {
    const low = Math.min(...points.map((point) => point.low));
    const high = Math.max(...points.map((point) => point.high));
    const down = (y: number): number => (high === low ? 50 : 95 - (90 * (y - low)) / (high - low));
    const corners = points.flatMap((point) =>
      [point.low, point.high].map((y) => `${across(point.key)},${down(y)}`),
    );
    return [low, high, corners.join(" ")] as const;
  }, [sketch]);

  // The visitor's choice stands from the moment it is made until a run has answered it.
  const [choice, setChoice] = useState<{ key: number; isHeld: boolean; madeOn: KeyRange | undefined }>();
  const isOpen = choice && (choice.isHeld || training === undefined || training === choice.madeOn);
  const key = isOpen ? choice.key : training?.[1];
  const end = key === undefined ? Math.round(FIRST_FRACTION * last) : nearest(points, key);

  function move(place: number): void {
    setChoice({ key: points[Math.min(Math.max(place, 0), last)].key, isHeld: true, madeOn: training });
  }

  function release(): void {
    if (!choice?.isHeld) return;
    setChoice({ ...choice, isHeld: false, madeOn: training });
    onTrain(points[nearest(points, choice.key)].train);
  }

  function follow({ clientX, currentTarget }: PointerEvent): void {
    const { left, width } = (currentTarget as HTMLElement).getBoundingClientRect();
    move(nearest(points, start + (length * (clientX - left)) / width));
  }

  function step(event: KeyboardEvent): void {
    const page = Math.ceil(last / 10);
    const steps = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -page, PageUp: page };
    if (!Object.hasOwn(steps, event.key)) return;
    event.preventDefault();
    move(end + steps[event.key as keyof typeof steps]);
  }

  const { label, rows } = points[end];
  const [from, to] = [across(training?.[0] ?? start), across(points[end].key)];
  const ticks = Array.from({ length: TICKS }, (_, tick) =>
    nearest(points, start + (length * tick) / (TICKS - 1)),
  );
  return (
    <div class="sketch">
      <p>
        <strong>{name}</strong>{" "}
        <span class="hint">
          {key === undefined
            ? "Drag the line to the end of training."
            : `Training ends at ${label}. Drag the line to move it.`}
        </span>
      </p>
      <div class="range hint">
        <span>{significant(high, 3)}</span>
        <span>{significant(low, 3)}</span>
      </div>
      <div
        class="canvas"
        role="slider"
        tabIndex={0}
        aria-label="End of training"
        aria-valuemin={points[0].rows}
        aria-valuemax={points[last].rows}
        aria-valuenow={rows}
        aria-valuetext={`${label}, after ${counted(rows, "row")}`}
        onPointerDown={(event) => {
          if (event.button !== 0) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          follow(event);
        }}
        onPointerMove={(event) => event.currentTarget.hasPointerCapture(event.pointerId) && follow(event)}
        onPointerUp={release}
        // A finger that goes on to scroll the page has chosen nothing.
        onPointerCancel={() => setChoice(undefined)}
        onKeyDown={step}
        onKeyUp={release}
      >
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
          {key !== undefined && <rect x={Math.min(from, to)} width={Math.max(to - from, 0)} height={100} />}
          <polyline points={line} />
        </svg>
        <div class="handle" style={{ left: `${to}%` }} />
      </div>
      <div class="ticks hint" aria-hidden="true">
        {[...new Set(ticks)].map((place) => (
          <span key={place} style={{ left: `${across(points[place].key)}%` }}>
            {points[place].label}
          </span>
        ))}
      </div>
    </div>
  );
}
