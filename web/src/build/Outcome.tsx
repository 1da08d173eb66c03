// What has come of the choices: the disk or the failure, the pictures and the proof.

import {
  CircleCheck,
  CircleX,
  Cable,
  Download,
  FileCode,
  FolderSearch,
  LoaderCircle,
  type LucideIcon,
  Power,
  TriangleAlert,
} from "lucide-preact";
import type { VNode } from "preact";
import type { Message } from "#engine";
import { message } from "../engine/failure";
import { machines } from "../engine/machines";
import { Button } from "../ui/Button";
import { Messages } from "../ui/Messages";
import { counted } from "../ui/words";
import { bootDisk, downloadAs, downloadRaw, openPlace, send, showFiles } from "./actions";
import { MemoryMap } from "./MemoryMap";
import { ProofSteps } from "./ProofSteps";
import { isBuilding, lastResult, type Result } from "./result";
import { SystemTracks } from "./SystemTracks";

export function Outcome(): VNode {
  const result = lastResult.value;
  const facts = machines().value.find(({ name }) => name === result?.request.machine.target);
  const caution = result?.disk && facts?.unconfirmed ? [message("warning", facts.unconfirmed)] : [];
  const proof = result && <ProofSteps result={result} checkedAgainst={facts?.checkedAgainst} />;
  return (
    <div class="stack build-outcome" aria-busy={isBuilding.value}>
      <section class="card" aria-label="Result" id="build-result" tabIndex={-1}>
        <Heading result={result} />
        {result?.disk && <DiskActions canSend={facts?.hasWriter ?? true} />}
        {result && <FaultyLine result={result} />}
        {result && <FirstMessages messages={result.failure} />}
        {result && <FirstMessages messages={[...caution, ...result.remarks]} />}
      </section>
      {result?.layout && (
        <>
          {!result.disk && proof}
          <div class="build-panels">
            <MemoryMap layout={result.layout} />
            <SystemTracks layout={result.layout} />
          </div>
          {result.disk && proof}
        </>
      )}
    </div>
  );
}

/** In a narrow window the result lies far below the choices. */
export function FailureBar(): VNode | null {
  if (!lastResult.value || lastResult.value.disk) return null;
  const show = (): void => document.getElementById("build-result")?.focus();
  return (
    <div class="build-failure-bar">
      <Button kind="danger" icon={CircleX} onClick={show}>
        There is no disk: see why
      </Button>
    </div>
  );
}

/** The class, the icon and the words that sum a build up. */
function verdict(result: Result | undefined): [string, LucideIcon, string] {
  if (!result || isBuilding.value) return ["is-busy", LoaderCircle, "Building…"];
  const { disk, request } = result;
  const failed = failedStep(result);
  if (!disk)
    return [
      "is-bad",
      CircleX,
      failed ? `The proof fails at “${failed}”` : "The disk cannot be built",
    ];
  if (request.skipsProof)
    return ["is-doubtful", TriangleAlert, `${disk.name} is built, and not proven`];
  if (failed) return ["is-doubtful", TriangleAlert, `${disk.name} is built, and partly proven`];
  return ["is-good", CircleCheck, `${disk.name} is built and proven`];
}

function failedStep(result: Result | undefined): string | undefined {
  return result?.steps.findLast(({ finding }) => finding === undefined)?.name;
}

function Heading({ result }: { result: Result | undefined }): VNode {
  const { disk, layout, steps = [] } = result ?? {};
  const passed = steps.filter(({ finding }) => finding !== undefined).length;
  const [state, Icon, title] = verdict(result);
  return (
    <div class={`build-heading ${state}`}>
      <Icon size={22} aria-hidden="true" />
      <div role="status">
        <h2>{title}</h2>
      </div>
      {layout && (disk ?? failedStep(result)) && (
        <p class="muted">
          {disk
            ? `${layout.memory}K ${layout.system} · ${layout.format} · ${counted(layout.fileCount, "file")}, ${layout.freeBytes >> 10}K free`
            : `${counted(passed, "step")} passed before that. There is no disk until all do.`}
        </p>
      )}
    </div>
  );
}

/** A long list would push the proof out of sight. */
const MESSAGES_SHOWN = 3;

function FirstMessages({ messages }: { messages: Message[] }): VNode {
  const rest = messages.length > MESSAGES_SHOWN + 1 ? messages.slice(MESSAGES_SHOWN) : [];
  return (
    <>
      <Messages messages={messages.slice(0, messages.length - rest.length)} onPlace={openPlace} />
      {rest.length > 0 && (
        <details class="build-more">
          <summary>{rest.length} more</summary>
          <Messages messages={rest} onPlace={openPlace} />
        </details>
      )}
    </>
  );
}

function DiskActions({ canSend }: { canSend: boolean }): VNode {
  return (
    <div class="row build-actions">
      <div class="row">
        <Button icon={Power} kind="primary" onClick={bootDisk}>
          Boot it
        </Button>
        <Button icon={FolderSearch} onClick={showFiles}>
          See its files
        </Button>
        <Button icon={Cable} disabled={!canSend} onClick={send}>
          Send it
        </Button>
        {!canSend && <small class="muted">This machine has no writer.</small>}
      </div>
      <div class="row" role="group" aria-label="Download">
        <span class="muted" aria-hidden="true">
          Download
        </span>
        <Button icon={Download} label="The sectors in order, for an emulator" onClick={downloadRaw}>
          Raw
        </Button>
        <Button icon={Download} label="For ImageDisk" onClick={() => downloadAs("imd")}>
          IMD
        </Button>
        <Button
          icon={Download}
          label="For a Gotek or a Greaseweazle"
          onClick={() => downloadAs("hfe")}
        >
          HFE
        </Button>
      </div>
    </div>
  );
}

function FaultyLine({ result }: { result: Result }): VNode | null {
  const errors = result.failure.filter(({ severity }) => severity === "error");
  const [place] = errors.flatMap(({ places }) => places);
  // A refused setting points at its rule, but is mended in its field.
  if (!place || place.file.endsWith("target.toml")) return null;
  return (
    <div class="row build-fault">
      <Button icon={FileCode} kind="primary" onClick={() => openPlace(place)}>
        Open {place.file} at line {place.line}
      </Button>
    </div>
  );
}
