import type { ComponentChildren, VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { FORMAT_NAMES } from "../../data/choices.ts";
import { Remarks, useInputAttributes } from "../parts/controls.tsx";

interface FileFieldProps {
  name: string;
  label: string;
  hint?: string;
  fileName: string | undefined;
  onFile(file: File): void;
  children?: ComponentChildren;
}

/** A real file input lies unseen over the whole box, so it takes clicks, keys and drops by itself. */
export function FileField({ name, label, hint, fileName, onFile, children }: FileFieldProps): VNode {
  const [hovering, setHovering] = useState(false);

  function choose(input: HTMLInputElement): void {
    const file = input.files?.[0];
    // Otherwise choosing the same file again, after editing it, would go unnoticed.
    input.value = "";
    if (file) onFile(file);
  }

  return (
    <div class="field wide">
      <label for={name}>{label}</label>
      <div class={hovering ? "drop hovering" : "drop"}>
        <input
          type="file"
          title=""
          {...useInputAttributes(name)}
          onChange={({ currentTarget }) => choose(currentTarget)}
          onDragEnter={() => setHovering(true)}
          onDragLeave={() => setHovering(false)}
          onDrop={() => setHovering(false)}
        />
        <strong>{fileName ?? "Drop a file, or choose one"}</strong>
        <span>{fileName ? "Drop or choose another" : FORMAT_NAMES}</span>
      </div>
      {children}
      <Remarks name={name} label={label} hint={hint} />
    </div>
  );
}

/** Takes a file dropped anywhere else on the page, which the browser would open in the page's place. */
export function usePageDrop(onFile: (file: File) => void): void {
  useEffect(() => {
    function handle(event: DragEvent): void {
      const { target, dataTransfer } = event;
      const onInput = target instanceof HTMLInputElement && target.type === "file";
      if (onInput || !dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      if (event.type === "drop" && dataTransfer.files[0]) onFile(dataTransfer.files[0]);
    }
    const listening = new AbortController();
    for (const type of ["dragover", "drop"] as const)
      addEventListener(type, handle, { signal: listening.signal });
    return () => listening.abort();
  }, [onFile]);
}
