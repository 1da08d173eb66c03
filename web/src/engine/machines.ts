// What the engine knows of the built-in machines.

import { type ReadonlySignal, signal, useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import type { MachineChoice, MachineFacts } from "#engine";
import { EngineWorker } from "./call";

const worker = new EngineWorker();
const list = signal<readonly MachineFacts[]>([]);
let isAsked = false;

/** Each machine under its default settings. It is empty until the engine has answered. */
export function machines(): ReadonlySignal<readonly MachineFacts[]> {
  if (!isAsked) void worker.call((engine) => engine.listMachines()).then((all) => (list.value = all));
  isAsked = true;
  return list;
}

/** The chosen machine under the chosen settings, or as it last was until the engine has answered. */
export function useMachineFacts({ target, defines = [] }: MachineChoice): MachineFacts | undefined {
  const usual = machines().value.find(({ name }) => name === target);
  const described = useSignal<MachineFacts | undefined>(undefined);
  const isChanged = usual !== undefined && defines.length > 0;
  useEffect(() => {
    let isWanted = true;
    if (isChanged) {
      const asked = worker.call((engine) => engine.describeMachine({ target, defines }));
      void asked.then((facts) => isWanted && (described.value = facts));
    } else described.value = undefined;
    return () => void (isWanted = false);
  }, [isChanged, target, JSON.stringify(defines)]);
  return isChanged && described.value?.name === target ? described.value : usual;
}
