// Addresses and source lines as the debugger writes them.

import type { VNode } from "preact";
import type { GuestLine, GuestPlace } from "#engine";
import { sources } from "../project/project";
import { hex } from "../ui/words";

export type OnPlace = (file: string, line: number) => unknown;

export function addressOf({ segment, offset }: Pick<GuestPlace, "segment" | "offset">): string {
  return (segment === undefined ? "" : `${hex(segment, 4)}:`) + hex(offset, 4);
}

/** It is a link if the file is in the project. */
export function LineName({ at, onPlace }: { at: GuestLine; onPlace?: OnPlace }): VNode {
  const text = `${at.file}:${at.line}`;
  if (!onPlace || !sources.get(at.file)) return <span>{text}</span>;
  return (
    <button type="button" class="link" onClick={() => void onPlace(at.file, at.line)}>
      {text}
    </button>
  );
}
