import type { VNode } from "preact";

/** Text that mentions flags or dates. A browser would otherwise break a line after their dashes. */
export function FlagText({ text }: { text: string }): VNode {
  const parts = text.split(/(--[a-z-]{1,20}|\b\d{4}(?:-\w{2,3}){1,2})/);
  return (
    <>
      {parts.map((part, place) =>
        place % 2 === 0 ? (
          part
        ) : (
          <span key={place} class="flag">
            {part}
          </span>
        ),
      )}
    </>
  );
}
