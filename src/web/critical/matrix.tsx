import type { VNode } from "preact";
import { groupsOf } from "../../report/fields.ts";
import type { CriticalCell } from "../../thresholds/results.ts";
import { TableFrame } from "../parts/table.tsx";

export type MatrixCell = Pick<CriticalCell, "gamma" | "alpha" | "paper" | "exact"> &
  Partial<Pick<CriticalCell, "value" | "standardError">>;

interface MatrixProps {
  functional: string;
  cells: MatrixCell[];
  decimals: number;
}

/** The layout of the paper's tables, γ down and α across, with each value's error and comparison under it. */
export function Matrix({ functional, cells, decimals }: MatrixProps): VNode {
  const rows = groupsOf(cells, (cell) => cell.gamma);
  const lines: [name: string, text: (cell: MatrixCell) => string | undefined][] = [
    ["value", (cell) => cell.value?.toFixed(decimals) ?? "–"],
    ["s.e.", (cell) => cell.standardError?.toFixed(decimals)],
    ["paper", (cell) => cell.paper?.toFixed(4)],
    ["exact", (cell) => cell.exact?.toFixed(decimals)],
  ];
  return (
    <TableFrame title={`Critical values of ${functional}`}>
      <thead>
        <tr>
          <th scope="col" class="left">
            {Number.isNaN(rows[0][0]) ? "" : "γ"}
          </th>
          <td class="corner">α</td>
          {rows[0][1].map(({ alpha }) => (
            <th key={alpha} scope="col">
              {alpha}
            </th>
          ))}
        </tr>
      </thead>
      {rows.map(([gamma, row]) => {
        const present = lines.filter(([, text]) => row.some((cell) => text(cell) !== undefined));
        return (
          <tbody key={gamma} class="estimates">
            {present.map(([name, text], line) => (
              <tr key={name} data-line={name}>
                {line === 0 && (
                  <th scope="rowgroup" rowSpan={present.length} class="left">
                    {Number.isNaN(gamma) ? "" : gamma}
                  </th>
                )}
                <th scope="row" class="line">
                  {name}
                </th>
                {row.map((cell) => (
                  <td key={cell.alpha}>{text(cell)}</td>
                ))}
              </tr>
            ))}
          </tbody>
        );
      })}
    </TableFrame>
  );
}
