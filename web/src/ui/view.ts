// Which view is shown. It is in the address, so that Back and a reload work.

import { signal } from "@preact/signals";

export const VIEWS = ["write", "build", "disks", "send", "machine"] as const;
export type View = (typeof VIEWS)[number];

const inAddress = (): View => VIEWS.find((name) => location.hash === `#${name}`) ?? "write";

export const view = signal(inAddress());
addEventListener("hashchange", () => (view.value = inAddress()));

export function showView(name: View): void {
  location.hash = name;
  view.value = name;
}
