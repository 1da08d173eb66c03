import { useSignal } from "@preact/signals";
import type { VNode } from "preact";

/** A 16-bit number as an assembler takes it, in decimal or as 0FDH, or else as 0xFD. */
export function parseWord(text: string): number | undefined {
  const [, decimal, hex, prefixed] =
    /^(?:(\d+)|([\da-f]+)h|0x([\da-f]+))$/i.exec(text.trim()) ?? [];
  const value = decimal ? Number(decimal) : parseInt(hex ?? prefixed ?? "", 16);
  return value <= 0xffff ? value : undefined;
}

interface Props {
  id: string;
  text: string;
  placeholder?: string | undefined;
  /** What may follow the number, such as K. */
  unit?: string;
  describedBy?: string | undefined;
  /** It gets nothing if the field is cleared. */
  onChange: (value: number | undefined) => void;
}

/** What is no number is taken back, so that the field never shows other than what counts. */
export function NumberInput({ id, text, placeholder, unit, describedBy, onChange }: Props): VNode {
  const draft = useSignal<string | undefined>(undefined);
  const refused = useSignal<string | undefined>(undefined);
  const commit = (): void => {
    if (draft.value === undefined) return;
    const typed = draft.value.trim();
    const hasUnit = unit !== undefined && typed.toUpperCase().endsWith(unit);
    const value = parseWord(hasUnit ? typed.slice(0, -unit.length) : typed);
    draft.value = undefined;
    if (value === undefined && typed !== "") refused.value = typed;
    else onChange(value);
  };
  return (
    <>
      <input
        id={id}
        value={draft.value ?? text}
        placeholder={placeholder}
        aria-describedby={describedBy}
        autocomplete="off"
        spellcheck={false}
        onInput={(event) => {
          draft.value = event.currentTarget.value;
          refused.value = undefined;
        }}
        onChange={commit}
        onBlur={commit}
      />
      {refused.value !== undefined && (
        <small class="fields-refusal" role="alert">
          “{refused.value}” is not taken. Type a number such as {unit ? "48" : "16 or 10H"}.
        </small>
      )}
    </>
  );
}
