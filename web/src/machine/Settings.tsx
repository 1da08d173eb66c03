// The machine's drives, its terminal and what it is made of.

import { FolderOpen } from "lucide-preact";
import type { VNode } from "preact";
import { machineOf, setMachineOf } from "../project/machines";
import { disks } from "../project/project";
import { Button } from "../ui/Button";
import { MachineFields } from "../ui/MachineFields";
import { DRIVES, drives, isRealSpeed, machine, machineTerminal, putInDrive } from "./boot";
import { TerminalChoice } from "./Controls";

export function Settings({ onOpen }: { onOpen: () => unknown }): VNode {
  const [bootDisk] = drives.value;
  const facts = machine.facts.value;
  return (
    <div class="stack">
      <section class="card" aria-label="Drives">
        {DRIVES.slice(0, facts?.drives).map((label, drive) => (
          <div class="machine-field">
            <label for={`machine-drive-${drive}`}>{label}</label>
            <select
              id={`machine-drive-${drive}`}
              value={drives.value[drive]}
              onChange={({ currentTarget }) => putInDrive(drive, currentTarget.value)}
            >
              <option value="">Empty</option>
              {disks.files.value.map(({ name }) => (
                <option key={name} value={name}>
                  {name}
                </option>
              ))}
            </select>
          </div>
        ))}
        <Button icon={FolderOpen} onClick={onOpen}>
          Open a disk image…
        </Button>
      </section>
      <section class="card" aria-label="Terminal and speed">
        <div class="machine-field">
          <label for="machine-terminal">Terminal</label>
          <TerminalChoice id="machine-terminal" of={machineTerminal} />
        </div>
        <div class="machine-field">
          <label for="machine-speed">Speed</label>
          <select
            id="machine-speed"
            value={isRealSpeed.value ? "real" : "full"}
            onChange={({ currentTarget }) => (isRealSpeed.value = currentTarget.value === "real")}
          >
            <option value="full">Full speed</option>
            <option value="real">The real machine’s</option>
          </select>
        </div>
      </section>
      {bootDisk && (
        <section class="card" aria-label="Hardware">
          <MachineFields
            choice={machineOf(bootDisk)}
            unset="Find from the disk"
            onChange={(choice) => setMachineOf(bootDisk, choice)}
          />
          {facts && <small class="muted">A change here takes effect at Reset.</small>}
        </section>
      )}
    </div>
  );
}
