import { FolderOpen } from "lucide-preact";
import type { VNode } from "preact";
import type { Message, NamedFile } from "#engine";
import { message } from "../engine/failure";
import { sayOutdated, sayUnusedFormat } from "../machine/cautions";
import { machineOf } from "../project/machines";
import { disks } from "../project/project";
import { Button } from "../ui/Button";
import { chooseFiles } from "../ui/files";
import { MachineFields } from "../ui/MachineFields";
import { Messages } from "../ui/Messages";
import { job } from "./job";
import { answer, chooseDisk, disk, diskTarget, isPlanning, machine } from "./plan";
import { Step } from "./Step";

/** Adds files to the project's disks, and chooses the first unless a transfer is under way. */
export async function takeDisk(files: NamedFile[]): Promise<void> {
  const [first] = files.map(({ name, bytes }) => disks.add(name, bytes));
  if (first !== undefined && !job.peek()) await chooseDisk(first);
}

export function DiskStep(): VNode {
  const busy = (
    <span role="status">{isPlanning.value && <span class="badge">Checking…</span>}</span>
  );
  return (
    <Step number={1} title="Choose the disk" badge={busy}>
      <fieldset class="send-fields stack" disabled={job.value !== undefined}>
        {disks.files.value.length === 0 ? (
          <p class="muted">
            Drop a disk image here, or <a href="#build">build a boot disk</a>.
          </p>
        ) : (
          <label class="field">
            Disk
            <select
              value={disk.value?.name ?? ""}
              onChange={(event) => void chooseDisk(event.currentTarget.value)}
            >
              <option value="">Choose…</option>
              {disks.files.value.map(({ name }) => (
                <option value={name}>{name}</option>
              ))}
            </select>
          </label>
        )}
        <div class="row">
          <Button
            icon={FolderOpen}
            kind={disk.value ? undefined : "primary"}
            onClick={() => chooseFiles(false).then(takeDisk)}
          >
            Open an image…
          </Button>
        </div>
        <MachineFields
          choice={machine.value}
          onChange={(choice) => (machine.value = choice)}
          offers={({ hasWriter }) => hasWriter}
          onlySettings
        />
      </fieldset>
      <Messages
        messages={[...(answer.value?.messages ?? []), ...diskMessages(), ...machineMessages()]}
      />
    </Step>
  );
}

function diskMessages(): Message[] {
  const [name, format] = [disk.value?.name, answer.value?.plan?.format];
  if (name === undefined || isPlanning.value) return [];
  return [...sayOutdated(name), ...(format ? sayUnusedFormat(name, format) : [])];
}

function machineMessages(): Message[] {
  const [own, chosen] = [diskTarget.value, machine.value.target];
  if (!disk.value || isPlanning.value) return [];
  if (chosen === undefined) {
    return [message("note", "The disk does not show which machine it is for, so choose yours.")];
  }
  // The engine may have gone by the image's size alone.
  if (own === chosen && machineOf(disk.value.name).target === undefined) {
    return [message("note", `${own} is a guess from the image, so check that it is your machine.`)];
  }
  if (own === undefined || own === chosen || answer.value?.plan?.format === undefined) return [];
  return [message("warning", `This disk seems to be for ${own}, and may not boot on ${chosen}.`)];
}
