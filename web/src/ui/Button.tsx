import type { LucideIcon } from "lucide-preact";
import type { ComponentChildren, VNode } from "preact";

interface Props {
  icon?: LucideIcon;
  /** Needed if there are no children. It is also the tooltip. */
  label?: string;
  kind?: "primary" | "quiet" | "danger";
  disabled?: boolean;
  onClick: () => unknown;
  children?: ComponentChildren;
}

export function Button({ icon: Icon, label, kind, disabled, onClick, children }: Props): VNode {
  return (
    <button
      type="button"
      class={`button ${kind ?? ""} ${children ? "" : "icon-only"}`}
      title={label}
      aria-label={children ? undefined : label}
      disabled={disabled}
      onClick={() => void onClick()}
    >
      {Icon && <Icon size={16} aria-hidden="true" />}
      {children}
    </button>
  );
}
