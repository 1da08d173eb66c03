// The fields for the BIOS, the loader and the system.

import { Layers, Pencil, Upload, X } from "lucide-preact";
import type { ComponentChildren, VNode } from "preact";
import { useId } from "preact/hooks";
import type { NamedFile } from "#engine";
import { buildChoices } from "../project/build";
import { disks, sources } from "../project/project";
import { Button } from "../ui/Button";
import { DropZone } from "../ui/DropZone";
import { chooseFiles } from "../ui/files";
import { showSource } from "../write/open";
import {
  editCopy,
  type Program,
  PROGRAM_NAMES,
  setSystem,
  takeOverlays,
  takeProgram,
} from "./parts";
import { choose, inputsOf, isLibrary } from "./request";

interface Props {
  label: string;
  /** The tooltip of the button that opens the file chooser. */
  upload: string;
  value: string;
  options: [value: string, label: string][];
  onChoose: (value: string) => unknown;
  onFiles: (files: NamedFile[]) => unknown;
  children?: ComponentChildren;
}

function PartField({ label, upload, value, options, onChoose, onFiles, children }: Props): VNode {
  const id = useId();
  const take = (files: NamedFile[]): unknown => files.length > 0 && onFiles(files);
  return (
    <DropZone class="field" onFiles={take}>
      <label for={id}>{label}</label>
      <div class="build-part">
        <select
          id={id}
          value={value}
          onChange={({ currentTarget: select }) => {
            const chosen = select.value;
            // The user may yet be asked, and cancel.
            select.value = value;
            onChoose(chosen);
          }}
        >
          {options.map(([value, label]) => (
            <option value={value}>{label}</option>
          ))}
        </select>
        <Button icon={Upload} label={upload} onClick={() => chooseFiles().then(take)}>
          File…<span class="for-screen-readers"> as the {label}</span>
        </Button>
      </div>
      {children}
    </DropZone>
  );
}

export function ProgramField({ program }: { program: Program }): VNode {
  const chosen = buildChoices.value[program];
  const file = chosen === undefined ? undefined : sources.get(chosen);
  const options = sources.files.value
    .filter((it) => it === file || !isLibrary(it))
    .map(({ name }): [string, string] => [name, name]);
  if (chosen !== undefined && !file) options.push([chosen, `${chosen} (missing)`]);
  return (
    <PartField
      label={program === "bios" ? "BIOS" : "Loader"}
      upload={`Choose a ${PROGRAM_NAMES[program]} file, with its libraries`}
      value={file?.name ?? chosen ?? ""}
      options={[["", "The machine’s own"], ...options]}
      onChoose={(name) => choose({ [program]: name || undefined })}
      onFiles={(files) => takeProgram(program, files)}
    >
      <div class="row build-extras">
        <Button
          icon={Pencil}
          kind="quiet"
          disabled={chosen !== undefined && !file}
          onClick={() => (file ? showSource(file.name) : editCopy(program))}
        >
          {chosen === undefined ? "Edit a copy" : "Edit"}
          <span class="for-screen-readers">
            {chosen === undefined && " of"} the {PROGRAM_NAMES[program]}
          </span>
        </Button>
        {program === "bios" && chosen !== undefined && (
          <Button
            icon={Layers}
            kind="quiet"
            label="Lay a file over the BIOS, such as its USER area"
            onClick={() => chooseFiles().then(takeOverlays)}
          >
            Overlay…
          </Button>
        )}
      </div>
      {program === "bios" && chosen !== undefined && <BiosOptions />}
    </PartField>
  );
}

function BiosOptions(): VNode {
  const { overlays, mayTruncate } = buildChoices.value;
  return (
    <>
      {overlays.length > 0 && (
        <ul class="build-files" aria-label="Overlays">
          {overlays.map((name) => (
            <li key={name}>
              <span class="mono grow">{name}</span>
              <Button
                icon={X}
                kind="quiet"
                label={`Leave out ${name}`}
                onClick={() => {
                  document.getElementById("build-truncate")?.focus();
                  choose({ overlays: overlays.filter((other) => other !== name) });
                }}
              />
            </li>
          ))}
        </ul>
      )}
      <label class="check build-option">
        <input
          id="build-truncate"
          type="checkbox"
          checked={mayTruncate}
          onChange={(event) => choose({ mayTruncate: event.currentTarget.checked })}
        />
        Drop data that does not fit
      </label>
    </>
  );
}

export function SystemField({ isCpm86 }: { isCpm86: boolean }): VNode {
  const given = inputsOf("system").map(({ name }) => name);
  const options: [string, string][] = [["", "Our own CCP and BDOS"]];
  if (given.length > 0) options.push(["given", given.join(" and ")]);
  for (const { name } of disks.files.value) options.push([`disk ${name}`, `From the disk ${name}`]);
  return (
    <PartField
      label="System"
      upload="Choose a system file"
      value={given.length > 0 ? "given" : ""}
      options={options}
      onChoose={(value) =>
        setSystem(disks.files.value.filter(({ name }) => value === `disk ${name}`))
      }
      onFiles={setSystem}
    >
      <small class="fields-about">
        For a genuine CP/M: {isCpm86 ? "CPM.SYS, CPM.H86" : "MOVCPM.COM, a SYSGEN image"} or a boot
        disk
      </small>
    </PartField>
  );
}
