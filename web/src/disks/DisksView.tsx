import type { VNode } from "preact";

export function DisksView(): VNode {
  return <></>;
}
