// The parts of a toolbar that a program and a machine share.

import { ArrowDownToDot, ArrowUpFromDot, type LucideIcon, Pause } from "lucide-preact";
import { RedoDot, StepForward, UndoDot } from "lucide-preact";
import type { VNode } from "preact";
import * as v from "valibot";
import type { GuestMotion, GuestTerminal } from "#engine";
import type { Setting } from "../project/project";
import { addressOf, LineName, type OnPlace } from "./places";
import type { Runner, RunState } from "./runner";
import { TerminalKind, TERMINALS } from "./terminals";

const STEPS: [GuestMotion, string, LucideIcon][] = [
  ["stepOver", "Step over", RedoDot],
  ["stepInto", "Step into", ArrowDownToDot],
  ["stepOut", "Step out", ArrowUpFromDot],
  ["stepBack", "Step back", UndoDot],
];

const WORDS: Record<RunState, string> = {
  off: "Not running",
  starting: "Starting…",
  refused: "Not started",
  running: "Running",
  waiting: "Waiting for a key",
  paused: "Paused",
  breakpoint: "Breakpoint",
  ended: "Ended",
  failed: "Failed",
};

interface ControlProps {
  Icon: LucideIcon;
  label: string;
  isEnabled: boolean;
  onClick: () => unknown;
}

/** A button that keeps the focus when its own click has left it with nothing to do. */
export function Control({ Icon, label, isEnabled, onClick }: ControlProps): VNode {
  return (
    <button
      type="button"
      class="button icon-only machine-control"
      title={label}
      aria-label={label}
      aria-disabled={!isEnabled}
      onClick={() => isEnabled && void onClick()}
    >
      <Icon size={16} aria-hidden="true" />
    </button>
  );
}

export function DebugButtons({ runner }: { runner: Runner }): VNode {
  const motions = runner.stop.value?.now.motions ?? [];
  const isBusy = runner.isBusy.value;
  return (
    <div class="machine-buttons" role="group" aria-label="Debugger">
      <Control
        Icon={motions.includes("continue") ? StepForward : Pause}
        label={motions.includes("continue") ? "Continue" : "Pause"}
        isEnabled={isBusy || motions.includes("continue")}
        onClick={() => (isBusy ? runner.pause() : runner.resume("continue"))}
      />
      {STEPS.map(([motion, label, Icon]) => (
        <Control
          Icon={Icon}
          label={label}
          isEnabled={motions.includes(motion)}
          onClick={() => runner.resume(motion)}
        />
      ))}
    </div>
  );
}

export function Status({ runner, onPlace }: { runner: Runner; onPlace?: OnPlace }): VNode {
  const state = runner.state.value;
  const now = runner.stop.value?.now;
  // The system's own addresses say nothing of where a program has ended.
  const place = state === "ended" && !now?.place.line ? undefined : now?.place;
  return (
    <div class="machine-status">
      <p role="status" data-state={state}>
        {WORDS[state]}
        {place && " at "}
        {place?.line ? <LineName at={place.line} onPlace={onPlace} /> : place && addressOf(place)}
      </p>
      <Speed runner={runner} />
    </div>
  );
}

function Speed({ runner }: { runner: Runner }): VNode | null {
  const millions = runner.speed.megahertz.value;
  if (millions === undefined) return null;
  const figure = millions.toFixed(millions < 10 ? 1 : 0);
  // An 8086's time is counted in instructions.
  const is8086 = runner.facts.value?.processor === "8086";
  return (
    <span class="badge" title="Measured speed" data-megahertz={is8086 ? undefined : figure}>
      {figure} {is8086 ? "MIPS" : "MHz"}
    </span>
  );
}

export function TerminalChoice({ of, id }: { of: Setting<GuestTerminal>; id?: string }): VNode {
  return (
    <select
      id={id}
      aria-label="Terminal"
      title="The terminal that the program expects"
      value={of.value}
      onChange={({ currentTarget }) => (of.value = v.parse(TerminalKind, currentTarget.value))}
    >
      {Object.entries(TERMINALS).map(([kind, name]) => (
        <option value={kind}>{name}</option>
      ))}
    </select>
  );
}
