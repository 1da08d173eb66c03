import type { VNode } from "preact";

export function SendView(): VNode {
  return <></>;
}
