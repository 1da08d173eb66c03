// The fields for what is on the disk besides its system.

import { Plus, X } from "lucide-preact";
import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import type { NamedFile } from "#engine";
import { buildChoices } from "../project/build";
import { Button } from "../ui/Button";
import { DropZone } from "../ui/DropZone";
import { chooseFiles } from "../ui/files";
import { removeFiles, takeFiles } from "./parts";
import { choose, inputsOf } from "./request";

export function DiskFields(): VNode {
  const { isBare, autorun } = buildChoices.value;
  const files = inputsOf("files");
  const buttons = useRef<HTMLDivElement>(null);
  const remove = async (gone: NamedFile[]): Promise<void> => {
    await removeFiles(gone);
    if (inputsOf("files").length < files.length) buttons.current?.querySelector("button")?.focus();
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
                icon={X}
                kind="quiet"
                label={`Remove ${file.name}`}
                onClick={() => remove([file])}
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
          <Button kind="quiet" onClick={() => remove(files)}>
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
