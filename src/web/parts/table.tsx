import { type ComponentChildren, Fragment, type VNode } from "preact";
import { MAX_UNBROKEN_LENGTH, type Table } from "../../report/table.ts";

/** A titled table that scrolls sideways when the screen is too narrow. */
export function TableFrame({
  title,
  class: name,
  children,
}: {
  title: string;
  class?: string;
  children: ComponentChildren;
}): VNode {
  return (
    <div class="table">
      <h2>{title}</h2>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard can scroll only what has the focus */}
      <section class="scroller" aria-label={title} tabIndex={0}>
        <table class={name}>{children}</table>
      </section>
    </div>
  );
}

/** A longer word is a name, which may break anywhere. */
const MAX_WORD_LENGTH = 16;

/** Where the table is short of room, a cell breaks between its words, and never within a date or a number. */
function Words({ text }: { text: string }): VNode {
  const words = text.split(/(?<![<>×]) /).map((word, place) => (
    <Fragment key={place}>
      {place > 0 && " "}
      <span class={word.length > MAX_WORD_LENGTH ? "long" : undefined}>{word}</span>
    </Fragment>
  ));
  return <>{words}</>;
}

function ReportTable({ table: { title, columns, rows } }: { table: Table }): VNode {
  return (
    <TableFrame title={title} class="report">
      <thead>
        <tr>
          {columns.map(({ heading, align }, place) => (
            <th key={place} scope="col" class={align}>
              <Words text={heading} />
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, line) => (
          <tr key={line}>
            {row.map((cell, place) => (
              <td key={place} class={cell.length > MAX_UNBROKEN_LENGTH ? "left prose" : columns[place].align}>
                <Words text={cell} />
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
