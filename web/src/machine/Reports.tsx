import { X } from "lucide-preact";
import type { VNode } from "preact";
import type { Message } from "#engine";
import { Button } from "../ui/Button";
import { Messages } from "../ui/Messages";
import type { OnPlace } from "./places";
import type { Runner } from "./runner";

interface Props {
  runner: Runner;
  /** These come before the runner's notes, and cannot be dismissed. */
  first: Message[];
  onPlace?: OnPlace;
}

/** The messages above a terminal. */
export function Reports({ runner, first, onPlace }: Props): VNode | null {
  const notes = runner.notes.value;
  if (first.length + notes.length === 0) return null;
  const dismiss = (): void => {
    runner.notes.value = [];
    runner.screen.focus();
  };
  return (
    <div class="machine-messages" role="alert" tabIndex={0}>
      <Messages
        messages={[...first, ...notes]}
        onPlace={onPlace && (({ file, line }) => onPlace(file, line))}
      />
      {notes.length > 0 && <Button kind="quiet" icon={X} label="Dismiss" onClick={dismiss} />}
    </div>
  );
}
