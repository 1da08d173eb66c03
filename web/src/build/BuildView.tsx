import type { VNode } from "preact";

export function BuildView(): VNode {
  return <></>;
}
