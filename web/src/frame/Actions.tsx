// The header's buttons, which act on the whole project.

import { Download, FilePlus, FolderOpen, SunMoon } from "lucide-preact";
import type { VNode } from "preact";
import { messagesOf } from "../engine/failure";
import { LARGEST_PROJECT, pack, unpack } from "../project/file";
import { allFiles, replace } from "../project/project";
import { sampleProject } from "../project/sample";
import { storageState } from "../project/storage";
import { Button } from "../ui/Button";
import { confirm, tell } from "../ui/dialog";
import { chooseFiles, download } from "../ui/files";
import { saved } from "../write/documents";
import { switchTheme } from "./theme";

const LOSS =
  "The sources and disks that are here now will go. “Save project” keeps them as a file.";

export function Actions(): VNode {
  return (
    <div class="frame-actions">
      <span class="frame-saved" data-state={storageState.value}>
        Kept in this browser
      </span>
      <Button kind="quiet" icon={FilePlus} label="New project" onClick={startAfresh} />
      <Button kind="quiet" icon={FolderOpen} label="Open a saved project" onClick={open}>
        <span class="wide-only">Open project</span>
      </Button>
      <Button kind="quiet" icon={Download} label="Save the project as a file" onClick={save}>
        <span class="wide-only">Save project</span>
      </Button>
      <Button kind="quiet" icon={SunMoon} label="Switch light and dark" onClick={switchTheme} />
    </div>
  );
}

async function save(): Promise<void> {
  await saved();
  try {
    download("cpmforge-project.zip", await pack(allFiles()));
  } catch (error) {
    await tell("The project cannot be saved", messagesOf(error));
  }
}

async function startAfresh(): Promise<void> {
  if (await confirm("Start again from the sample?", LOSS, "Start again")) replace(sampleProject());
}

async function open(): Promise<void> {
  const [file] = await chooseFiles(false, LARGEST_PROJECT);
  if (!file) return;
  try {
    const files = await unpack(file.bytes);
    if (await confirm(`Open ${file.name}?`, LOSS, "Open")) replace(files);
  } catch (error) {
    await tell(`${file.name} cannot be opened as a project`, messagesOf(error));
  }
}
