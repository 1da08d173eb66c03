// What the editor's view has for running a program.

import { Bug, Play, Square } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import * as v from "valibot";
import { message } from "../engine/failure";
import { generation } from "../project/project";
import { Button } from "../ui/Button";
import { view } from "../ui/view";
import { Control, DebugButtons, Status, TerminalChoice } from "./Controls";
import { Inspector } from "./Inspector";
import type { OnPlace } from "./places";
import { commandTail, isOutdated, type Program, programTerminal } from "./program";
import { Processor, programProcessor, runIfSample, runner, runProgram } from "./program";
import { Reports } from "./Reports";
import { ScreenView } from "./ScreenView";

export { type Program, runProgram };

const OUTDATED = message("note", "The source has changed since Run, so lines may have moved.");

interface Props {
  program: Program | undefined;
  /** Puts the latest edit into `sources`. */
  before?: () => Promise<void>;
}

export function RunButtons(props: Props): VNode {
  const latest = useRef(props);
  latest.current = props;
  const run = async (isPaused = false): Promise<void> => {
    await latest.current.before?.();
    if (latest.current.program) runProgram(latest.current.program, isPaused);
  };
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const isShortcut = event.key === "Enter" && (event.ctrlKey || event.metaKey);
      if (!isShortcut || view.peek() !== "write" || document.querySelector("dialog[open]")) return;
      event.preventDefault();
      event.stopPropagation();
      void run();
    };
    addEventListener("keydown", onKey, true);
    return () => removeEventListener("keydown", onKey, true);
  }, []);
  const { program } = props;
  useEffect(() => program && runIfSample(program), [!program, generation.value]);
  return (
    <>
      <Button kind="primary" icon={Play} label="Run (Ctrl+Enter)" disabled={!program} onClick={run}>
        Run
      </Button>
      <Button
        icon={Bug}
        label="Start, and pause at the first instruction"
        disabled={!program}
        onClick={() => run(true)}
      >
        Debug
      </Button>
      <input
        class="machine-tail"
        aria-label="Command tail"
        placeholder="Command tail"
        title="What follows the program’s name on the command line"
        autocomplete="off"
        spellcheck={false}
        value={commandTail.value}
        onInput={({ currentTarget }) => (commandTail.value = currentTarget.value)}
        onKeyDown={({ key }) => void (key === "Enter" && run())}
      />
      <label class="check muted">
        Processor
        <select
          aria-label="Processor"
          value={programProcessor.value}
          onChange={({ currentTarget }) =>
            (programProcessor.value = v.parse(Processor, currentTarget.value))
          }
        >
          {Processor.options.map((name) => (
            <option value={name}>{name || "Automatic"}</option>
          ))}
        </select>
      </label>
    </>
  );
}

export function ProgramPane({ onPlace }: { onPlace?: OnPlace }): VNode {
  const messages = [...runner.outcome.value];
  if (isOutdated.value && runner.state.value !== "ended") messages.push(OUTDATED);
  const canStop = runner.facts.value !== undefined && runner.state.value !== "ended";
  return (
    <section class="machine-program" aria-label="Program">
      <div class="toolbar">
        <Status runner={runner} onPlace={onPlace} />
        <DebugButtons runner={runner} />
        <Control Icon={Square} label="Stop" isEnabled={canStop} onClick={() => runner.end()} />
        <TerminalChoice of={programTerminal} />
      </div>
      <Reports runner={runner} first={messages} onPlace={onPlace} />
      <div class="machine-program-body">
        <ScreenView screen={runner.screen} isPeriod={programTerminal.value !== "ansi"} />
        <Inspector runner={runner} onPlace={onPlace} />
      </div>
    </section>
  );
}
