// The header, and the view that it chooses.

import { Cable, Code, FolderSearch, type LucideIcon, Monitor, Save } from "lucide-preact";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { BuildView } from "../build/BuildView";
import { DisksView } from "../disks/DisksView";
import { message } from "../engine/failure";
import { MachineView } from "../machine/MachineView";
import { storageState } from "../project/storage";
import { SendView } from "../send/SendView";
import { Button } from "../ui/Button";
import { Messages } from "../ui/Messages";
import { type View, view, VIEWS } from "../ui/view";
import { WriteView } from "../write/WriteView";
import { Actions } from "./Actions";
import "./frame.css";

/** A narrow window has room only for the `word` of a name. */
const TABS: Record<View, { word: string; rest: string; Icon: LucideIcon; Body: () => VNode }> = {
  write: { word: "Write", rest: " and run", Icon: Code, Body: WriteView },
  build: { word: "Build", rest: " a boot disk", Icon: Save, Body: BuildView },
  disks: { word: "Open", rest: " a disk", Icon: FolderSearch, Body: DisksView },
  send: { word: "Send", rest: " to hardware", Icon: Cable, Body: SendView },
  machine: { word: "Emulator", rest: "", Icon: Monitor, Body: MachineView },
};

const NOT_STORED = message(
  "warning",
  "This browser is not keeping your work, so a reload would lose it.",
  "Its storage may be full or turned off. “Save project” gives you all of it as a file.",
);

export function Frame(): VNode {
  // A view stays once it has been shown, so that it keeps its place and its terminal.
  const shown = useRef(new Set<View>()).current.add(view.value);
  useLayoutEffect(() => {
    // A button that leads to another view is hidden with its own, and would drop the focus.
    if (document.activeElement?.closest(".frame-view[hidden]")) {
      document.getElementById(`${view.value}-view`)?.focus();
    }
  }, [view.value]);
  if (storageState.value === "elsewhere") return <Elsewhere />;
  return (
    <>
      <header class="frame-header">
        <h1>
          <img src="icon.svg" alt="" width={22} height={22} />
          cpmforge
        </h1>
        <nav aria-label="Jobs">
          {VIEWS.map((name) => (
            <Tab name={name} />
          ))}
        </nav>
        <Actions />
      </header>
      {storageState.value === "failed" && (
        <div class="frame-warning" role="alert">
          <Messages messages={[NOT_STORED]} />
        </div>
      )}
      <main>
        {VIEWS.filter((name) => shown.has(name)).map((name) => {
          const { Body } = TABS[name];
          return (
            <div
              key={name}
              id={`${name}-view`}
              class="frame-view"
              tabIndex={-1}
              hidden={name !== view.value}
            >
              <Body />
            </div>
          );
        })}
      </main>
    </>
  );
}

function Tab({ name }: { name: View }): VNode {
  const { word, rest, Icon } = TABS[name];
  const current = name === view.value ? "page" : undefined;
  return (
    <a href={`#${name}`} aria-label={word + rest} aria-current={current}>
      <Icon size={16} aria-hidden="true" />
      <span>
        {word}
        <span class="wide-only">{rest}</span>
      </span>
    </a>
  );
}

function Elsewhere(): VNode {
  return (
    <main>
      <div class="card frame-notice" role="alert">
        <h2>This project is now open in another tab</h2>
        <p>Only one tab works on it at a time, so that neither overwrites the other’s changes.</p>
        <div class="row">
          <Button kind="primary" onClick={() => location.reload()}>
            Work here instead
          </Button>
        </div>
      </div>
    </main>
  );
}
