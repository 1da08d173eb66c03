// A button for each file, and what can be done with the one that is shown.

import { FileDown, FileUp, Lock, Pencil, Play, Plus, Trash2 } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { sources } from "../project/project";
import { Button } from "../ui/Button";
import { chooseFiles } from "../ui/files";
import { addFiles, deleteFile, downloadShown, newFile, renameFile } from "./files";
import { outsideText, showFile, shownFile } from "./open";
import { check, programName } from "./program";

export async function openFiles(): Promise<void> {
  await addFiles(await chooseFiles());
}

export function FileBar(): VNode {
  const [outside, name] = [outsideText.value, shownFile.value?.name];
  const own = outside ? undefined : name;
  const list = useRef<HTMLElement>(null);
  useEffect(() => {
    const tab = list.current?.querySelector<HTMLElement>("[aria-current=true]");
    list.current?.scrollTo({ top: tab?.offsetTop });
  }, [name]);
  const errors = check.value?.messages.filter(({ severity }) => severity === "error");
  const faulty = new Set(errors?.map(({ places }) => places[0]?.file));
  return (
    <div class="write-files">
      <nav aria-label="Files" ref={list}>
        {sources.files.value.map((file) => (
          <button
            key={file.name}
            type="button"
            class={faulty.has(file.name) ? "is-faulty" : ""}
            title={file.name === programName.value ? `${file.name} is the program` : file.name}
            aria-current={file.name === own}
            onClick={() => showFile(file.name)}
          >
            {file.name === programName.value && <Play size={11} aria-hidden="true" />}
            <span>{file.name}</span>
          </button>
        ))}
        {outside && (
          <button type="button" aria-current="true">
            <Lock size={12} aria-hidden="true" />
            <span>{outside.name}</span>
          </button>
        )}
      </nav>
      <div class="write-file-actions">
        <Button kind="quiet" icon={Plus} label="New file" onClick={newFile} />
        <Button kind="quiet" icon={FileUp} label="Open files" onClick={openFiles} />
        <Button
          kind="quiet"
          icon={Pencil}
          label="Rename this file"
          disabled={!own}
          onClick={() => own && renameFile(own)}
        />
        <Button
          kind="quiet"
          icon={FileDown}
          label="Download this file"
          disabled={!name}
          onClick={downloadShown}
        />
        <Button
          kind="quiet"
          icon={Trash2}
          label="Delete this file"
          disabled={!own}
          onClick={() => own && deleteFile(own)}
        />
      </div>
    </div>
  );
}
