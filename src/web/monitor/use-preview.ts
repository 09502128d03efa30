import { useRef } from "preact/hooks";
import { askEngine } from "../engine/client.ts";
import type { Preview } from "../engine/preview.ts";
import { type Settings, splitLines } from "../settings/fields.ts";
import { type Answer, useAnswer } from "../use-answer.ts";

/** The first rows of the data, or of the joined file, as the settings would have them read. */
export function usePreview(
  file: File | undefined,
  sectionOption: "section" | "joinSection",
  settings: Settings,
): Answer<Preview> {
  const isJoined = sectionOption === "joinSection";
  const section = settings.get(isJoined ? "join-section" : "section");
  const [encoding, literal] = [settings.get("encoding"), settings.has("literal")];
  const [where, by] = isJoined ? [] : [settings.get("where"), settings.get("by")];
  const stack = !isJoined && settings.has("stack");
  const whole = { section, sectionOption, encoding, literal, stack };
  const answer = useAnswer(
    (signal) =>
      file &&
      askEngine(
        (api) =>
          api
            .previewFile(file, { ...whole, where: splitLines(where ?? ""), by })
            // A name may be half typed. If it stays wrong, the run says so.
            .catch(() => api.previewFile(file, whole)),
        signal,
      ),
    [file, section, encoding, literal, stack, where, by],
  );

  // While a file is read again, its columns stay on screen: the picker that was just used must not vanish.
  const last = useRef<{ file?: File; value?: Preview }>({});
  if (answer.value || answer.error) last.current = { file, value: answer.value };
  return { ...answer, value: last.current.file === file ? last.current.value : undefined };
}
