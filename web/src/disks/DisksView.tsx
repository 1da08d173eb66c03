// The project's disks and archives at the side, and the one that is shown.

import { Download, FolderOpen, FolderSearch, Trash2 } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { NamedFile } from "#engine";
import archiveAddress from "../../../samples/archives/HELLO.LBR?url&no-inline";
import library from "../../../samples/macros/CONSOLE.LIB?raw";
import program from "../../../samples/macros/COUNT.ASM?raw";
import { setFormatOf } from "../project/formats";
import { setMachineOf } from "../project/machines";
import { disks, generation } from "../project/project";
import { Button } from "../ui/Button";
import { confirm } from "../ui/dialog";
import { DropZone } from "../ui/DropZone";
import { chooseFiles, download } from "../ui/files";
import { Messages } from "../ui/Messages";
import { forDisk } from "../write/open";
import { takeFromDrive } from "./changes";
import { FileList } from "./FileList";
import { Question } from "./Format";
import { shownDisk } from "./open";
import { putProgram } from "./program";
import { Sectors } from "./Sectors";
import { inner, isBusy, opened, outcome, refocus, wanted, work, worker } from "./state";
import { Summary } from "./Summary";
import "./disks.css";

forDisk.subscribe((program) => program && void putProgram(program));

export function DisksView(): VNode {
  const source = wanted.value;
  const shown = opened.value?.source.name === source?.name ? opened.value : undefined;
  return (
    <DropZone class="disks" onFiles={take}>
      {source ? (
        <div class="disks-columns">
          <DiskList />
          <div class="stack" aria-busy={isBusy.value}>
            <Summary source={source} listing={shown?.listing} />
            {shown?.listing.question && <Question {...shown} question={shown.listing.question} />}
            {shown && (
              <div class="disks-panes">
                {shown.listing.files && <FileList {...(inner.value ?? shown)} />}
                {shown.listing.map && <Sectors map={shown.listing.map} listing={shown.listing} />}
              </div>
            )}
          </div>
        </div>
      ) : (
        <Nothing />
      )}
    </DropZone>
  );
}

function take(files: NamedFile[]): void {
  const [first] = files.map(({ name, bytes }) => disks.add(name, bytes));
  if (first === undefined) return;
  shownDisk.value = first;
  refocus("#disks-title");
}

async function choose(): Promise<void> {
  take(await chooseFiles());
}

async function sampleArchive(): Promise<NamedFile> {
  const response = await fetch(archiveAddress);
  if (!response.ok) throw new Error(`the host answered ${response.status} for the sample`);
  return { name: "HELLO.LBR", bytes: new Uint8Array(await response.arrayBuffer()) };
}

async function sampleDisk(): Promise<NamedFile> {
  const encoder = new TextEncoder();
  const files = [
    { name: "COUNT.ASM", bytes: encoder.encode(program) },
    { name: "CONSOLE.LIB", bytes: encoder.encode(library) },
    await sampleArchive(),
  ];
  return { name: "sample.dsk", bytes: await worker.call((engine) => engine.sampleDisk(files)) };
}

async function trySample(make: () => Promise<NamedFile>): Promise<void> {
  const project = generation.peek();
  await work(async () => {
    const file = await make();
    if (project === generation.peek()) take([file]);
    return [];
  });
}

function Nothing(): VNode {
  return (
    <div class="empty disks-nothing">
      <FolderSearch size={40} strokeWidth={1.4} aria-hidden="true" />
      <h2>Drop a disk image or an archive here</h2>
      <p>Raw, IMD, Teledisk, DSK or HFE · LBR, ARC or ARK · squeezed, crunched or CrLZH</p>
      <span class="disks-open">
        <Button kind="primary" icon={FolderOpen} onClick={choose}>
          Open files…
        </Button>
      </span>
      <div class="row">
        <Button onClick={() => trySample(sampleDisk)}>Try a sample disk</Button>
        <Button onClick={() => trySample(sampleArchive)}>Try a sample archive</Button>
      </div>
      <div role="status">
        {isBusy.value && "Working…"}
        <Messages messages={outcome.value} />
      </div>
    </div>
  );
}

async function remove(name: string): Promise<void> {
  const text = "The project’s copy goes, with any changes that you have not downloaded.";
  if (!(await confirm(`Remove ${name}?`, text, "Remove")) || !(await takeFromDrive(name))) return;
  disks.remove(name);
  setFormatOf(name);
  setMachineOf(name);
  refocus(".disks-open button");
}

function DiskList(): VNode {
  const list = useRef<HTMLUListElement>(null);
  useEffect(() => {
    list.current?.querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest" });
  }, [wanted.value?.name]);
  return (
    <section class="card disks-list" aria-label="Disks and archives">
      <span class="disks-open">
        <Button icon={FolderOpen} onClick={choose}>
          Open files…
        </Button>
      </span>
      <ul ref={list}>
        {disks.files.value.map(({ name, bytes }) => (
          <li key={name}>
            <button
              type="button"
              class="disks-name"
              title={name}
              aria-current={name === wanted.value?.name}
              onClick={() => (shownDisk.value = name)}
            >
              {name}
            </button>
            <Button
              kind="quiet"
              icon={Download}
              label={`Download ${name}`}
              onClick={() => download(name, bytes)}
            />
            <Button
              kind="quiet"
              icon={Trash2}
              label={`Remove ${name}`}
              onClick={() => remove(name)}
            />
          </li>
        ))}
      </ul>
    </section>
  );
}
