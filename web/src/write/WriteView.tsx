import type { VNode } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { ProgramPane } from "../machine/ProgramPane";
import { DropZone } from "../ui/DropZone";
import { showPlace } from "./editor/answers";
import { FileBar } from "./FileBar";
import { addFiles } from "./files";
import { Listing } from "./Listing";
import { Problems } from "./Problems";
import { watchProgram } from "./program";
import { Source } from "./Source";
import { Toolbar } from "./Toolbar";
import "./write.css";
import "./editor/editor.css";

export function WriteView(): VNode {
  useLayoutEffect(watchProgram, []);
  return (
    <DropZone class="write-view" onFiles={addFiles}>
      <Toolbar />
      <div class="write-left">
        <FileBar />
        <Source />
        <Problems />
      </div>
      <div class="write-right">
        <Listing />
        <div class="write-program">
          <ProgramPane onPlace={(file, line) => void showPlace(file, line)} />
        </div>
      </div>
    </DropZone>
  );
}
