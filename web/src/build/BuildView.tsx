import type { VNode } from "preact";
import { machines } from "../engine/machines";
import { buildChoices } from "../project/build";
import { DropZone } from "../ui/DropZone";
import { MachineFields } from "../ui/MachineFields";
import { DiskFields } from "./DiskFields";
import { FailureBar, Outcome } from "./Outcome";
import { ProgramField, SystemField } from "./PartFields";
import { takeAny } from "./parts";
import { choose, hasOwnPart } from "./request";
import "./build.css";

export function BuildView(): VNode {
  const { machine, loader, skipsProof } = buildChoices.value;
  const facts = machines().value.find(({ name }) => name === machine.target);
  return (
    <DropZone class="build-view" onFiles={takeAny}>
      <FailureBar />
      <div class="two-columns">
        <div class="stack">
          <section class="card" aria-label="Machine and memory">
            <MachineFields
              choice={machine}
              takesSymbols
              onChange={(machine) => choose({ machine })}
            />
          </section>
          <section class="card" aria-label="Parts">
            <ProgramField program="bios" />
            {(facts?.hasLoader !== false || loader !== undefined) && (
              <ProgramField program="loader" />
            )}
            <SystemField isCpm86={facts?.isCpm86 ?? false} />
            {hasOwnPart.value && (
              <label class="check">
                <input
                  type="checkbox"
                  checked={skipsProof}
                  onChange={(event) => choose({ skipsProof: event.currentTarget.checked })}
                />
                Skip the proof
              </label>
            )}
          </section>
          <DiskFields />
        </div>
        <Outcome />
      </div>
    </DropZone>
  );
}
