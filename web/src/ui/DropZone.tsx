import { useSignal } from "@preact/signals";
import type { ComponentChildren, VNode } from "preact";
import type { NamedFile } from "#engine";
import { readFiles } from "./files";

interface Props {
  class?: string;
  onFiles: (files: NamedFile[]) => unknown;
  children: ComponentChildren;
}

/** An area that takes dropped files; the innermost one wins. Give the keyboard a button too. */
export function DropZone({ class: names = "", onFiles, children }: Props): VNode {
  const isOver = useSignal(false);
  const take = (event: DragEvent): boolean => {
    if (!event.dataTransfer?.types.includes("Files")) return false;
    event.preventDefault();
    event.stopPropagation();
    return true;
  };
  return (
    <div
      class={`drop-zone ${names} ${isOver.value ? "is-over" : ""}`}
      onDragOver={(event) => (isOver.value = take(event))}
      onDragLeave={() => (isOver.value = false)}
      onDrop={(event) => {
        isOver.value = false;
        if (take(event)) void readFiles(event.dataTransfer?.files ?? []).then(onFiles);
      }}
    >
      {children}
    </div>
  );
}
