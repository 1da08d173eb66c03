// The "Emulator" view: a machine's terminal, beside its drives and settings.

import { useSignal } from "@preact/signals";
import { FolderOpen, Monitor, Power, RotateCcw } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { NamedFile } from "#engine";
import { EngineWorker } from "../engine/call";
import { messagesOf } from "../engine/failure";
import { machineOf, setMachineOf } from "../project/machines";
import { disks, generation } from "../project/project";
import { Button } from "../ui/Button";
import { tell } from "../ui/dialog";
import { DropZone } from "../ui/DropZone";
import { chooseFiles } from "../ui/files";
import { boot, candidates, drives, machine, powerOff, powerOn, putInDrive } from "./boot";
import { Control, DebugButtons, Status } from "./Controls";
import { Inspector } from "./Inspector";
import { Reports } from "./Reports";
import { ScreenView } from "./ScreenView";
import { Settings } from "./Settings";

export function MachineView(): VNode {
  const isEmpty = disks.files.value.length === 0 && !machine.facts.value;
  return (
    <DropZone class="machine-view" onFiles={addDisks}>
      {isEmpty ? (
        <Empty />
      ) : (
        <div class="machine-columns">
          <Console />
          <Settings onOpen={openDisks} />
        </div>
      )}
    </DropZone>
  );
}

async function openDisks(): Promise<void> {
  addDisks(await chooseFiles());
}

/** They go into the free drives. One that lands in the boot drive of a machine that is off boots. */
function addDisks(files: NamedFile[]): void {
  const hadBootDisk = drives.peek()[0] !== "";
  for (const { name, bytes } of files) {
    const kept = disks.add(name, bytes);
    const free = drives.peek().indexOf("");
    if (free >= 0 && !drives.peek().includes(kept)) putInDrive(free, kept);
  }
  if (!hadBootDisk && drives.peek()[0] && !machine.facts.peek()) powerOn();
}

function Empty(): VNode {
  const isBuilding = useSignal(false);
  const bootSample = async (): Promise<void> => {
    const [worker, asked] = [new EngineWorker(), generation.peek()];
    isBuilding.value = true;
    try {
      const bytes = await worker.call((engine) => engine.sampleBootDisk());
      if (asked === generation.peek()) boot(disks.add("imsai.dsk", bytes));
    } catch (error) {
      await tell("The sample disk cannot be built", messagesOf(error));
    }
    worker.stop();
    isBuilding.value = false;
  };
  return (
    <div class="empty machine-empty">
      <Monitor size={36} aria-hidden="true" />
      <h2>Boot a disk on an emulated machine</h2>
      <p>
        Drop a disk image here, or <a href="#build">build one</a>.
      </p>
      <div class="row">
        <Button kind="primary" icon={Power} disabled={isBuilding.value} onClick={bootSample}>
          {isBuilding.value ? "Building…" : "Try CP/M on an IMSAI"}
        </Button>
        <Button icon={FolderOpen} onClick={openDisks}>
          Open a disk image…
        </Button>
      </div>
    </div>
  );
}

function Console(): VNode {
  const facts = machine.facts.value;
  const isOn = facts !== undefined || machine.state.value === "starting";
  const hasDisk = drives.value[0] !== "";
  const isInDoubt = machine.state.value === "refused" && candidates.value.length > 1;
  // The machine may have been started before this was first shown.
  useEffect(() => facts && machine.screen.focus(), []);
  return (
    <section class="machine-console" aria-label="Machine">
      <div class="toolbar">
        <Button
          kind={isOn || isInDoubt ? undefined : "primary"}
          icon={Power}
          disabled={!isOn && !hasDisk}
          onClick={isOn ? powerOff : powerOn}
        >
          {isOn ? "Power off" : "Power on"}
        </Button>
        <Control Icon={RotateCcw} label="Reset" isEnabled={isOn && hasDisk} onClick={powerOn} />
        <Status runner={machine} />
        {facts && <span class="badge">{`${facts.target ?? ""}, ${facts.processor}`}</span>}
        <DebugButtons runner={machine} />
      </div>
      {isInDoubt && <Question disk={drives.value[0] ?? ""} />}
      {!isOn && !hasDisk && <p class="machine-messages">Choose a disk for the boot drive.</p>}
      <Reports runner={machine} first={isInDoubt ? [] : machine.outcome.value} />
      <ScreenView screen={machine.screen} isPeriod />
      <Inspector runner={machine} />
    </section>
  );
}

function Question({ disk }: { disk: string }): VNode {
  const choose = (target: string): void => {
    setMachineOf(disk, { ...machineOf(disk), target });
    powerOn();
  };
  const notes = machine.outcome.value.flatMap(({ notes }) => notes);
  return (
    <div class="machine-question stack" role="alert">
      <h2>Which machine is {disk} for?</h2>
      <p>The disk does not settle it. These would take it:</p>
      <div class="row">
        {candidates.value.map((target) => (
          <Button onClick={() => choose(target)}>{target}</Button>
        ))}
      </div>
      {notes
        .filter((note) => note.startsWith("note:"))
        .map((note) => (
          <p class="muted">{note}</p>
        ))}
    </div>
  );
}
