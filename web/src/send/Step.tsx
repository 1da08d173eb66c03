import type { ComponentChildren, VNode } from "preact";

interface Props {
  number: number;
  title: string;
  /** Shown at the end of the title's line. */
  badge?: ComponentChildren;
  children: ComponentChildren;
}

export function Step({ number, title, badge, children }: Props): VNode {
  return (
    <section class="card" aria-label={title}>
      <div class="row">
        <h2 class="send-title grow">
          <span class="send-number">{number}</span>
          {title}
        </h2>
        {badge}
      </div>
      {children}
    </section>
  );
}
