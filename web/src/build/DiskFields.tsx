// The fields for what is on the disk besides its system.

import { Pencil, Plus, X } from "lucide-preact";
import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { buildChoices } from "../project/build";
import { inputs } from "../project/project";
import { Button } from "../ui/Button";
import { DropZone } from "../ui/DropZone";
import { chooseFiles } from "../ui/files";
import { removeFiles, renameFile, takeFiles } from "./parts";
import { choose, inputsOf } from "./request";

export function DiskFields(): VNode {
  const { isBare, autorun } = buildChoices.value;
  const files = inputsOf("files");
  const buttons = useRef<HTMLDivElement>(null);
  // A row that goes takes the focus with it.
  const change = async (done: Promise<void>): Promise<void> => {
    const before = inputs.files.peek();
    await done;
    if (inputs.files.peek() !== before) buttons.current?.querySelector("button")?.focus();
  };
  return (
    <DropZone class="card" onFiles={takeFiles}>
      <h2>Files</h2>
      <label class="check">
        <input
          type="checkbox"
          checked={!isBare}
          onChange={(event) => choose({ isBare: !event.currentTarget.checked })}
        />
        Our utilities
      </label>
      {files.length > 0 && (
        <ul class="build-files" aria-label="Files for the disk">
          {files.map((file) => (
            <li key={file.name}>
              <span class="mono grow">{file.name}</span>
              <span class="muted">{Math.ceil(file.bytes.length / 1024)}K</span>
              <Button
                icon={Pencil}
                kind="quiet"
                label={`Rename ${file.name}`}
                onClick={() => change(renameFile(file))}
              />
              <Button
                icon={X}
                kind="quiet"
                label={`Remove ${file.name}`}
                onClick={() => change(removeFiles([file]))}
              />
            </li>
          ))}
        </ul>
      )}
      <div class="row" ref={buttons}>
        <Button icon={Plus} onClick={() => chooseFiles().then(takeFiles)}>
          Add files…
        </Button>
        {files.length > 1 ? (
          <Button kind="quiet" onClick={() => change(removeFiles(files))}>
            Remove all
          </Button>
        ) : (
          <span class="muted">or drop them here</span>
        )}
      </div>
      <label class="field">
        Run at boot
        <input
          value={autorun}
          placeholder="A command, such as DIR"
          autocomplete="off"
          spellcheck={false}
          onInput={(event) => choose({ autorun: event.currentTarget.value })}
        />
      </label>
    </DropZone>
  );
}
