import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import type { CriticalCell } from "../../thresholds/results.ts";
import { cameraAt, FIRST_ORBIT, type Orbit, turned } from "./camera.ts";
import { buildScene } from "./scene.ts";

const HALF_SIZE = 190;
const DEGREES_PER_PIXEL = 0.5;

/** Each key moves the surface as a drag in its direction would. */
const KEY_DRAGS: Record<string, [right: number, down: number]> = {
  ArrowLeft: [-12, 0],
  ArrowRight: [12, 0],
  ArrowUp: [0, -12],
  ArrowDown: [0, 12],
};

interface SurfaceProps {
  /** One functional's. */
  cells: CriticalCell[];
  /** The least and the greatest value. All surfaces share these and the orbit, so they can be compared. */
  range: [number, number];
  orbit: Orbit;
  onOrbit(change: (orbit: Orbit) => Orbit): void;
}

/** SVG rather than WebGPU: it has few faces, and must also show where there is no GPU. */
export function Surface({ cells, range, orbit, onOrbit }: SurfaceProps): VNode {
  const { grid, faces, labels } = buildScene(cells, range, cameraAt(orbit, HALF_SIZE));
  const pointer = useRef({ x: 0, y: 0 });
  const drag = (right: number, down: number): void =>
    onOrbit((old) => turned(old, -right * DEGREES_PER_PIXEL, down * DEGREES_PER_PIXEL));

  function grab({ currentTarget, pointerId, x, y }: PointerEvent): void {
    (currentTarget as Element).setPointerCapture(pointerId);
    pointer.current = { x, y };
  }

  function move({ currentTarget, pointerId, x, y }: PointerEvent): void {
    if (!(currentTarget as Element).hasPointerCapture(pointerId)) return;
    drag(x - pointer.current.x, y - pointer.current.y);
    pointer.current = { x, y };
  }

  function press(event: KeyboardEvent): void {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Home") onOrbit(() => FIRST_ORBIT);
    else if (event.key in KEY_DRAGS) drag(...KEY_DRAGS[event.key]);
    else return;
    event.preventDefault();
  }

  return (
    <div
      class="surface"
      role="application"
      aria-label={`Surface of the critical values of ${cells[0].functional} over γ and α. Arrow keys turn it.`}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the arrow keys
      tabIndex={0}
      onPointerDown={grab}
      onPointerMove={move}
      onKeyDown={press}
    >
      <svg viewBox={`${-HALF_SIZE} ${-HALF_SIZE} ${2 * HALF_SIZE} ${2 * HALF_SIZE}`} aria-hidden="true">
        <path d={grid} />
        {faces.map(({ points, height }, place) => (
          <polygon key={place} points={points} fill={`hsl(${190 + 25 * height} 62% ${86 - 60 * height}%)`} />
        ))}
        {labels.map(({ text, x, y, isTitle }, place) => (
          <text key={place} x={x} y={y} class={isTitle ? "title" : undefined}>
            {text}
          </text>
        ))}
      </svg>
    </div>
  );
}
