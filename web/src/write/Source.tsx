// The editor, or what stands in its place.

import { FileUp, Plus } from "lucide-preact";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { NamedFile } from "#engine";
import { Button } from "../ui/Button";
import { editor, isPacked, refusal, watchEditor } from "./editor/editor";
import { openFiles } from "./FileBar";
import { downloadShown, editCopy, newFile } from "./files";
import { outsideText, shownFile } from "./open";
import { check, chooseProgram, isAssembled, programName } from "./program";

export function Source(): VNode {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    holder.current?.append(editor.dom);
    return watchEditor();
  }, []);
  const [file, refused] = [shownFile.value, refusal.value];
  return (
    <div class="write-source">
      {!file && (
        <div class="empty">
          <h2>No files yet</h2>
          <p>Drop sources and libraries here.</p>
          <div class="row">
            <Button icon={Plus} onClick={newFile}>
              Start a file
            </Button>
            <Button icon={FileUp} onClick={openFiles}>
              Choose files
            </Button>
          </div>
        </div>
      )}
      {file && refused && (
        <div class="empty">
          <h2>{file.name} is not shown as text</h2>
          <p>{isAssembled(file.name) ? "It is a program, which Run starts." : refused[0]?.text}</p>
          <Button onClick={downloadShown}>
            Download its {file.bytes.length.toLocaleString("en")} bytes
          </Button>
        </div>
      )}
      {file && !refused && <ReadOnlyNotice file={file} />}
      {file && !refused && <UnreadNotice file={file} />}
      <div key="editor" class="write-text" ref={holder} hidden={!file || !!refused} />
    </div>
  );
}

function ReadOnlyNotice({ file }: { file: NamedFile }): VNode | null {
  if (!outsideText.value && !isPacked.value) return null;
  // A packed file's own name is taken, and its extension says that it is packed.
  const name = file.name.replace(outsideText.value ? /.*\//s : /\.[^.]*$/, "");
  return (
    <p class="write-notice">
      This file is {outsideText.value ? "not in the project" : "packed"}, so it is read-only.{" "}
      <button type="button" class="link" onClick={() => void editCopy(file, name)}>
        Edit a copy
      </button>
    </p>
  );
}

function UnreadNotice({ file }: { file: NamedFile }): VNode | null {
  const [program, report] = [programName.value, check.value?.report];
  // After a fault, the assembly may not have come as far as a library.
  const mayBeRead = !report?.succeeded && /\.LIB$/i.test(file.name);
  const isUnread = report
    ? !report.libraries.includes(file.name) && !mayBeRead
    : isAssembled(program ?? "");
  if (file.name === program || !isUnread || outsideText.value) return null;
  return (
    <p class="write-notice">
      {program} does not read this file.{" "}
      <button type="button" class="link" onClick={() => chooseProgram(file.name)}>
        Make it the program
      </button>
    </p>
  );
}
