import type { ComponentChildren, VNode } from "preact";
import { MAX_UNBROKEN_LENGTH, type Table } from "../../report/table.ts";

/** A titled table that scrolls sideways when the screen is too narrow. */
export function TableFrame({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <div class="table">
      <h2>{title}</h2>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard can scroll only what has the focus */}
      <section class="scroller" aria-label={title} tabIndex={0}>
        <table>{children}</table>
      </section>
    </div>
  );
}

function ReportTable({ table: { title, columns, rows } }: { table: Table }): VNode {
  return (
    <TableFrame title={title}>
      <thead>
        <tr>
          {columns.map(({ heading, align }, place) => (
            <th key={place} scope="col" class={align}>
              {heading}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, line) => (
          <tr key={line}>
            {row.map((cell, place) => (
              <td key={place} class={cell.length > MAX_UNBROKEN_LENGTH ? "left prose" : columns[place].align}>
                {cell}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </TableFrame>
  );
}

export function ReportTables({ tables }: { tables: Table[] }): VNode {
  return (
    <>
      {tables.map((table) => (
        <ReportTable key={table.title} table={table} />
      ))}
    </>
  );
}
