import { useSignal } from "@preact/signals";
import { ChevronDown, ChevronUp } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { GuestMemory, Message } from "#engine";
import { messagesOf } from "../engine/failure";
import { Button } from "../ui/Button";
import { Messages } from "../ui/Messages";
import { hex } from "../ui/words";
import { addressOf } from "./places";
import type { Runner } from "./runner";

const [ROWS, COLUMNS] = [8, 8];

/** A page of a stopped guest's memory, from an address that the user types. */
export function Memory({ runner }: { runner: Runner }): VNode {
  const { watched } = runner;
  const page = useSignal<GuestMemory | undefined>(undefined);
  const refusal = useSignal<Message[]>([]);
  useEffect(() => {
    let isCurrent = true;
    const show = (memory: GuestMemory | undefined, messages: Message[]): void => {
      if (isCurrent) [page.value, refusal.value] = [memory, messages];
    };
    runner.readMemory(watched.value, ROWS * COLUMNS).then(
      (memory) => show(memory, []),
      (error: unknown) => show(undefined, messagesOf(error)),
    );
    return () => (isCurrent = false);
  }, [watched.value, runner.stop.value]);
  const from = ({ first }: GuestMemory, distance: number): string =>
    addressOf({ segment: first.segment, offset: (first.offset + distance) & 0xffff });
  const turn = (pages: number): void => {
    if (page.value) watched.value = from(page.value, pages * ROWS * COLUMNS);
  };
  const shown = page.value;
  return (
    <section aria-label="Memory">
      <div class="machine-memory-head">
        <h3>Memory</h3>
        <input
          class="mono"
          aria-label="Address"
          title="A hex address, a label or a register, such as 100, BUFFER+2 or SP"
          autocomplete="off"
          spellcheck={false}
          value={watched.value}
          onChange={({ currentTarget }) => (watched.value = currentTarget.value)}
        />
        <Button kind="quiet" icon={ChevronUp} label="Lower addresses" onClick={() => turn(-1)} />
        <Button kind="quiet" icon={ChevronDown} label="Higher addresses" onClick={() => turn(1)} />
      </div>
      <Messages messages={refusal.value} />
      {shown && (
        <table class="machine-memory mono">
          {Array.from({ length: ROWS }, (_, row) => {
            const bytes = shown.bytes.slice(row * COLUMNS, (row + 1) * COLUMNS);
            return (
              <tr>
                <th scope="row">{from(shown, row * COLUMNS)}</th>
                <td>{bytes.map((byte) => hex(byte, 2)).join(" ")}</td>
                <td class="muted">{String.fromCharCode(...bytes).replace(/[^ -~]/g, ".")}</td>
              </tr>
            );
          })}
        </table>
      )}
    </section>
  );
}
