import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { IS_MAC, type Screen } from "./screen";
import "./machine.css";

interface Props {
  screen: Screen;
  /** It has 24 lines of 80. Otherwise it fills its parent. */
  isPeriod?: boolean;
}

export function ScreenView({ screen, isPeriod = false }: Props): VNode {
  const [host, hint] = [useRef<HTMLDivElement>(null), useRef<HTMLParagraphElement>(null)];
  useLayoutEffect(() => {
    if (host.current) screen.attach(host.current);
  }, [screen]);
  useLayoutEffect(() => {
    let frame = 0;
    const observer = new ResizeObserver(([entry]) => {
      const width = entry?.contentRect.width;
      // Fitting may change the size again, which an observer must not do.
      cancelAnimationFrame(frame);
      if (width) frame = requestAnimationFrame(() => screen.fit(width, isPeriod));
    });
    if (host.current) observer.observe(host.current);
    return () => observer.disconnect();
  }, [screen, isPeriod]);
  const leave = (event: KeyboardEvent): void => {
    if (event.key !== "F6") return;
    event.preventDefault();
    hint.current?.focus();
  };
  return (
    <div class={`machine-screen ${isPeriod ? "is-period" : ""}`} onKeyDown={leave}>
      <div class="machine-screen-scroll">
        <div ref={host} class="machine-screen-host" />
      </div>
      <p ref={hint} tabIndex={-1} class="machine-screen-hint">
        F6 or Shift+Tab leaves the terminal.{!IS_MAC && " Alt+W types ^W, and so on."}
      </p>
    </div>
  );
}
