import type { VNode } from "preact";

export function WriteView(): VNode {
  return <></>;
}
