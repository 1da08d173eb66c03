// One file's contents, as text or in hexadecimal.

import { useSignal } from "@preact/signals";
import { Code, Download } from "lucide-preact";
import type { VNode } from "preact";
import type { CopyOptions, ViewedFile } from "#engine";
import { message } from "../engine/failure";
import { generation, sources } from "../project/project";
import { Button } from "../ui/Button";
import { ask } from "../ui/dialog";
import { Messages } from "../ui/Messages";
import { showSource } from "../write/open";
import { fullName } from "./changes";
import { extractFiles, lastPart } from "./downloads";
import { hexDump } from "./hex";
import { type Opened, opened, options, refocus, showInner, work, worker } from "./state";

/** The bytes or characters that are shown at first, and with each "Show more". */
const STEP = 1 << 16;

/** Shows a file. An archive on a disk is listed, and a packed file is shown unpacked. */
export async function viewFile(from: Opened, place: number): Promise<void> {
  const before = opened.peek();
  await work(async () => {
    const found = await look(from, place);
    if (opened.peek() !== before) return [];
    if ("listing" in found) {
      showInner(found);
      refocus("#disks-files");
    } else {
      void ask(found.title, <Viewer {...found} />, {});
    }
    return [];
  });
}

interface Props {
  title: string;
  file: ViewedFile;
  faults: string[];
  from: Opened;
  place: number;
}

async function look(from: Opened, place: number): Promise<Props | Opened> {
  const listed = from.listing.files?.[place];
  const title = listed ? fullName(listed) : "";
  const faults = listed?.fault === undefined ? [] : [listed.fault];
  const file = await worker.call((engine) => engine.viewFile(from.source, place));
  const source = { name: file.copy.path, bytes: file.copy.bytes };
  if (!file.isArchive || from.listing.archive) return { title, file, faults, from, place };
  const listing = await worker.call((engine) => engine.listImage(source));
  if (!listing.archive || !listing.files?.length) return { title, file, faults, from, place };
  const onDisk = faults.map((fault) => message("error", `${title}: ${fault}`));
  const archive = { source, listing: { ...listing, faults: [...onDisk, ...listing.faults] } };
  if (!listing.isPackedFile || listing.files.length > 1 || archive.listing.faults.length > 0) {
    return archive;
  }
  const unpacked = await look(archive, 0);
  return "title" in unpacked ? { ...unpacked, title: `${unpacked.title}, from ${title}` } : archive;
}

async function edit({ source }: Opened, place: number): Promise<void> {
  const project = generation.peek();
  const asText: CopyOptions = { ...options.peek(), lineEnds: "automatic", unpack: false };
  await work(async () => {
    const { files } = await worker.call((engine) =>
      engine.extractFiles(source, new Uint32Array([place]), asText),
    );
    const [file] = files;
    if (file && project === generation.peek()) {
      showSource(sources.add(lastPart(file.path), file.bytes));
    }
    return [];
  });
}

function Viewer({ file, faults, from, place }: Props): VNode {
  const { text, copy } = file;
  const isHex = useSignal(text === undefined);
  const most = useSignal(STEP);
  const whole = isHex.value ? copy.bytes : (text ?? "");
  const shown = whole.slice(0, most.value);
  const leaveFor = (action: () => Promise<void>) => (): Promise<void> => {
    document.querySelector(".disks-viewer")?.closest("dialog")?.close();
    return action();
  };
  return (
    <div class="stack disks-viewer">
      <Messages messages={faults.map((fault) => message("error", `It is damaged: ${fault}`))} />
      <div class="row">
        <Button icon={Download} onClick={leaveFor(() => extractFiles(from.source, [place]))}>
          Extract
        </Button>
        {text !== undefined && (
          <>
            <Button icon={Code} onClick={leaveFor(() => edit(from, place))}>
              Open in the editor
            </Button>
            <label class="check">
              <input
                type="checkbox"
                checked={isHex.value}
                onChange={() => (isHex.value = !isHex.value)}
              />
              Hex
            </label>
          </>
        )}
      </div>
      <pre class="disks-bytes" tabIndex={0} autofocus role="region" aria-label="Contents">
        {typeof shown === "string" ? shown : hexDump(shown, copy.bytes.length)}
        {whole.length > most.value && (
          <p>
            <Button onClick={() => (most.value *= 4)}>Show more</Button>
          </p>
        )}
      </pre>
    </div>
  );
}
