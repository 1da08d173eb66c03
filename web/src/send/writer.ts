// The writer as a file, and how a machine takes it in.

import { computed, signal } from "@preact/signals";
import { hex } from "../ui/words";
import { answer } from "./plan";

/** By the extensions that `mkcpm writer` gives them. */
export const FORMS = { hex: "Intel HEX", bin: "Binary", tap: "Altair tape" };
export const form = signal<keyof typeof FORMS>("hex");

export const writerFile = computed(() => {
  const { plan, request } = answer.value ?? {};
  if (!plan || !request) return undefined;
  return { name: `${request.target}-writer.${form.value}`, bytes: plan[form.value] };
});

export function address(value: number): string {
  return hex(value, 4);
}

/** Commands are in backquotes. */
export function loadingAdvice(target: string, start: number): string {
  const usual = {
    hex: "Load it with your monitor’s command for Intel HEX.",
    bin: "Load it with a loader that stores bytes as they come.",
    tap: "Load it with a loader for Altair absolute tapes.",
  }[form.value];
  if (!target.startsWith("altair") || form.value === "bin") return usual;
  const load = form.value === "hex" ? `\`HL\`, and afterwards \`EX ${address(start)}\`` : "`AL`";
  return `${usual} In cpmforge’s Altair monitor that is \`TP 0\`, ${load}.`;
}
