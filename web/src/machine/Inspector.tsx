// Registers, instructions, calls and memory of a guest that is stopped.

import type { VNode } from "preact";
import type { GuestPlace, GuestRegister, GuestState } from "#engine";
import { Memory } from "./Memory";
import { hex } from "../ui/words";
import { addressOf, LineName, type OnPlace } from "./places";
import type { Runner } from "./runner";

/** The registers that are shown only as parts of others. */
const PARTS = /^([BCDEHLF]|AF|[ABCD][HL])$/;

export function Inspector({
  runner,
  onPlace,
}: {
  runner: Runner;
  onPlace?: OnPlace;
}): VNode | null {
  const stop = runner.stop.value;
  if (!stop || runner.state.value === "ended") return null;
  const { now, before } = stop;
  const { line } = now.place;
  const wide = now.registers.filter(({ name, bits }) => bits > 1 && !PARTS.test(name));
  return (
    <div class="machine-inspector">
      <section aria-label="Registers">
        <h3>Registers</h3>
        <Registers registers={wide} before={before} />
        <Registers registers={now.registers.filter(({ bits }) => bits === 1)} before={before} />
      </section>
      <section aria-label="Calls">
        <h3>Calls</h3>
        <ol class="machine-calls mono">
          {now.calls.map((place) => (
            <li>
              <span>{place.name ?? addressOf(place)}</span>
              {place.line && <LineName at={place.line} onPlace={onPlace} />}
            </li>
          ))}
        </ol>
      </section>
      <section aria-label="Instructions">
        <h3>Instructions</h3>
        <ol class="machine-instructions mono">
          {now.instructions.map((place) => (
            <Instruction
              runner={runner}
              place={place}
              isNext={place.address === now.place.address}
            />
          ))}
        </ol>
        {line && (
          <p class="machine-source mono muted">
            Line {line.line}: {line.text.replace(/\s+/g, " ")}
          </p>
        )}
      </section>
      <Memory runner={runner} />
    </div>
  );
}

function Registers(props: { registers: GuestRegister[]; before?: GuestState }): VNode {
  return (
    <dl class="machine-registers mono">
      {props.registers.map(({ name, bits, value }) => {
        const old = props.before?.registers.find((each) => each.name === name)?.value ?? value;
        const digits = Math.ceil(bits / 4);
        return (
          <div data-register={name}>
            <dt>{name}</dt>
            <dd>
              {old === value ? (
                hex(value, digits)
              ) : (
                <mark title={`Was ${hex(old, digits)}`}>{hex(value, digits)}</mark>
              )}
            </dd>
          </div>
        );
      })}
    </dl>
  );
}

function Instruction(props: { runner: Runner; place: GuestPlace; isNext: boolean }): VNode {
  const { runner, place, isNext } = props;
  const others = runner.addresses.value.filter((address) => address !== place.address);
  const isSet = others.length < runner.addresses.value.length;
  return (
    <li aria-current={isNext ? "step" : undefined}>
      <button
        type="button"
        title="Breakpoint"
        aria-label={`Breakpoint at ${addressOf(place)}`}
        aria-pressed={isSet}
        onClick={() => (runner.addresses.value = isSet ? others : [...others, place.address])}
      >
        {addressOf(place)}
      </button>
      <span>{place.instruction}</span>
    </li>
  );
}
