// The files on a disk or in an archive.

import { useSignal } from "@preact/signals";
import { ArrowLeft, Download, FilePlus, Trash2, Undo2 } from "lucide-preact";
import type { VNode } from "preact";
import type { CopyOptions, LineEnds, ListedFile } from "#engine";
import { Button } from "../ui/Button";
import { DropZone } from "../ui/DropZone";
import { chooseFiles } from "../ui/files";
import { counted } from "../ui/words";
import { addFiles, canUndo, eraseFiles, fullName, undo } from "./changes";
import { extractFiles } from "./downloads";
import { chosen, inner, type Opened, options, refocus, showInner } from "./state";
import { Faults, Outcome } from "./Summary";
import { viewFile } from "./Viewer";

const ATTRIBUTES: Record<string, string> = { R: "read-only", S: "system", A: "archived" };
const USERS = 32;

export function FileList(opened: Opened): VNode {
  const { source, listing } = opened;
  const files = listing.files ?? [];
  const isDisk = listing.archive === undefined;
  const isChangeable = isDisk && !listing.question;
  const places = [...chosen.value];
  const free = listing.description.find(([label]) => label === "files")?.[1];
  const card = (
    <section class="card" aria-label="Files">
      <div class="row">
        {inner.value && <Button icon={ArrowLeft} label="Back to the disk" onClick={leaveArchive} />}
        <h3 id="disks-files" class="disks-heading" tabIndex={-1}>
          {counted(files.length, "file")}
          {inner.value && ` in ${source.name}`}
        </h3>
        {isDisk && (
          <Button
            icon={FilePlus}
            disabled={!isChangeable}
            onClick={async () => addFiles(source, await chooseFiles())}
          >
            Add…
          </Button>
        )}
        <Button
          kind={isDisk || inner.value ? undefined : "primary"}
          icon={Download}
          disabled={files.length === 0}
          onClick={() => extractFiles(source, places.length > 0 ? places : [...files.keys()])}
        >
          Extract {places.length > 0 ? places.length : "all"}
        </Button>
        {isDisk && (
          <>
            <Button
              icon={Trash2}
              disabled={!isChangeable || places.length === 0}
              onClick={() => eraseFiles(opened, places)}
            >
              Erase
            </Button>
            <Button icon={Undo2} label="Undo" disabled={!canUndo.value} onClick={undo} />
          </>
        )}
      </div>
      <Outcome />
      {inner.value && <Faults faults={listing.faults} />}
      {files.length > 0 && <Table key={source.name} {...opened} />}
      {files.length === 0 && isChangeable && <p class="empty">Drop files here to add them</p>}
      {free && !listing.question && <p class="muted">{free.replace(/^\d+, /, "")}</p>}
      <Options isDisk={isDisk} />
    </section>
  );
  if (!isChangeable) return card;
  return (
    <DropZone class="disks-adding" onFiles={(dropped) => addFiles(source, dropped)}>
      {card}
    </DropZone>
  );
}

function leaveArchive(): void {
  showInner();
  refocus("#disks-files");
}

function Table(opened: Opened): VNode {
  const files = opened.listing.files ?? [];
  const isDisk = opened.listing.archive === undefined;
  const hasDates = files.some(({ date }) => date);
  // Tab stops in one row only, and the arrows go to the others.
  const focused = useSignal(0);
  const current = Math.min(focused.value, files.length - 1);
  const ticked = chosen.value;
  const toggle = (place: number): void => {
    const places = new Set(ticked);
    if (!places.delete(place)) places.add(place);
    chosen.value = places;
  };
  const move = (event: KeyboardEvent): void => {
    const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -1e9, End: 1e9 };
    const step = (steps as Partial<Record<string, number>>)[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const place = Math.max(0, Math.min(current + step, files.length - 1));
    const row = (event.currentTarget as HTMLElement).children[place];
    row?.querySelector<HTMLElement>((event.target as HTMLElement).localName)?.focus();
  };
  return (
    <div class="disks-table">
      <table class="table">
        <thead>
          <tr>
            <th>
              <input
                type="checkbox"
                aria-label="Select all"
                checked={ticked.size === files.length}
                onChange={({ currentTarget: { checked } }) =>
                  (chosen.value = new Set(checked ? files.keys() : []))
                }
              />
            </th>
            {isDisk && <th>User</th>}
            <th>Name</th>
            <th class="disks-number">Bytes</th>
            <th>{isDisk ? "Attributes" : "Packing"}</th>
            {hasDates && <th>Date</th>}
          </tr>
        </thead>
        <tbody onKeyDown={move}>
          {files.map((file, place) => (
            <tr
              class={ticked.has(place) ? "is-chosen" : ""}
              onFocusIn={() => (focused.value = place)}
              onClick={({ target }) => target instanceof HTMLTableCellElement && toggle(place)}
            >
              <td>
                <input
                  type="checkbox"
                  aria-label={`Select ${fullName(file)}`}
                  tabIndex={place === current ? 0 : -1}
                  checked={ticked.has(place)}
                  onChange={() => toggle(place)}
                />
              </td>
              {isDisk && <td>{file.user}</td>}
              <td>
                <button
                  type="button"
                  class="link mono"
                  tabIndex={place === current ? 0 : -1}
                  onClick={() => void viewFile(opened, place)}
                >
                  {file.name}
                </button>
                {file.fault !== undefined && (
                  <span class="badge error" title={file.fault}>
                    damaged
                  </span>
                )}
              </td>
              <td class="disks-number">{file.size.toLocaleString("en")}</td>
              <td class="muted">{isDisk ? attributes(file) : file.remarks}</td>
              {hasDates && <td class="muted">{file.date}</td>}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function attributes({ remarks }: ListedFile): string {
  return remarks
    .split("")
    .map((letter) => ATTRIBUTES[letter] ?? `F${letter}`)
    .join(", ");
}

function Options({ isDisk }: { isDisk: boolean }): VNode {
  const { lineEnds, user, unpack, force } = options.value;
  const set = (change: Partial<CopyOptions>): void => {
    options.value = { ...options.value, ...change };
  };
  return (
    <div class="row disks-options">
      <label class="check">
        Convert line ends
        <select
          value={lineEnds}
          onChange={(event) => set({ lineEnds: event.currentTarget.value as LineEnds })}
        >
          <option value="automatic">of text files</option>
          <option value="text">always</option>
          <option value="binary">never</option>
        </select>
      </label>
      {isDisk && (
        <>
          <label class="check">
            Add to user
            <select
              value={user}
              onChange={(event) => set({ user: Number(event.currentTarget.value) })}
            >
              {Array.from({ length: USERS }, (_, number) => (
                <option>{number}</option>
              ))}
            </select>
          </label>
          <label class="check">
            <input type="checkbox" checked={unpack} onChange={() => set({ unpack: !unpack })} />
            Unpack when extracting
          </label>
          <label class="check">
            <input type="checkbox" checked={force} onChange={() => set({ force: !force })} />
            Override protection
          </label>
        </>
      )}
    </div>
  );
}
