// The disk and the machine that have been chosen, and what the engine makes of them.

import { computed, effect, signal } from "@preact/signals";
import * as v from "valibot";
import type { Message, SendPlan, SendRequest } from "#engine";
import { EngineWorker } from "../engine/call";
import { messagesOf } from "../engine/failure";
import { MachineChoice, machineOf } from "../project/machines";
import { disks, setting } from "../project/project";
import { view } from "../ui/view";

const diskName = setting("sendDisk", v.string(), "");
/** The real machine, which need not be the one that a disk is booted on. */
export const machine = setting("sendMachine", MachineChoice, {});
/** Where the writer is loaded, if not at its usual address. */
export const origin = signal<number>();

export const disk = computed(() => disks.get(diskName.value));
const searched = signal<{ bytes: Uint8Array; target?: string }>();
/** The machine whose boot disk it is, if that is known. */
export const diskTarget = computed(() => {
  const found = searched.value?.bytes === disk.value?.bytes ? searched.value?.target : undefined;
  return machineOf(diskName.value).target ?? found;
});

const request = computed((): SendRequest | undefined => {
  const { target, defines = [] } = machine.value;
  if (target === undefined) return undefined;
  const moved: [string, number][] = origin.value === undefined ? [] : [["ORIGIN", origin.value]];
  return { target, defines: [...defines, ...moved], image: disk.value?.bytes };
});

interface Answer {
  request: SendRequest;
  plan?: SendPlan;
  messages: Message[];
}

/** The latest, which is shown until the next one comes. */
const latest = signal<Answer>();
const searches = signal(0);
export const answer = computed(() => request.value && latest.value);
export const isPlanning = computed(
  () => searches.value > 0 || request.value !== answer.value?.request,
);

const worker = new EngineWorker();

export async function chooseDisk(name: string): Promise<void> {
  diskName.value = name;
  const { bytes } = disk.value ?? {};
  const known = machineOf(name);
  if (known.target !== undefined) machine.value = { target: known.target, defines: known.defines };
  if (known.target !== undefined || !bytes) return;

  const before = machine.value.target;
  searches.value++;
  const possible = await worker.call((engine) => engine.possibleTargets(bytes)).catch(() => []);
  const found = possible.length === 1 ? possible[0] : undefined;
  if (disk.value?.bytes === bytes) {
    searched.value = { bytes, target: found };
    // The settings of the user's own console outlive a change of disk.
    if (found && found !== before && machine.value.target === before) {
      machine.value = { target: found };
    }
  }
  searches.value--;
}

effect(() => {
  // A running guest changes its disk often, so nothing is worked out while the view is hidden.
  const asked = view.value === "send" ? request.value : undefined;
  if (!asked || asked === latest.peek()?.request) return;
  void worker
    .call((engine) => engine.planSend(asked))
    .then(
      (plan) => ({ plan, messages: plan.messages }),
      (error: unknown) => ({ messages: messagesOf(error) }),
    )
    .then((result) => {
      if (request.peek() === asked) latest.value = { request: asked, ...result };
    });
});
