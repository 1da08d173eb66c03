// Files and images on their way to the user's own machine.

import type { VNode } from "preact";
import type { FileCopy, ImageKind, ImageSource } from "#engine";
import { message } from "../engine/failure";
import { zip } from "../project/zip";
import { askWhich } from "../ui/choice";
import { ask } from "../ui/dialog";
import { download } from "../ui/files";
import { Messages } from "../ui/Messages";
import { counted } from "../ui/words";
import { options, work, worker } from "./state";

const MOST_FAULTS = 20;

export function lastPart(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

function stemOf({ name, slice }: ImageSource): string {
  return name.replace(/(?<=.)\.[^.]*$/s, "") + (slice === undefined ? "" : `-slice${slice}`);
}

function zipOf(files: FileCopy[]): Promise<Uint8Array> {
  const dateOf = ({ date }: FileCopy): Date => {
    // These are the years that a zip can hold.
    const fits = date !== undefined && date >= "1980" && date < "2099";
    return fits ? new Date(date.replace(" ", "T")) : new Date();
  };
  return zip(files.map((file) => ({ ...file, date: dateOf(file) })));
}

/** One file is downloaded as it is, and several as a zip. */
export async function extractFiles(source: ImageSource, places: number[]): Promise<void> {
  await work(async () => {
    const { files, messages } = await worker.call((engine) =>
      engine.extractFiles(source, new Uint32Array(places), options.peek()),
    );
    const faults = messages.filter(({ severity }) => severity === "error").slice(0, MOST_FAULTS);
    const [first] = files;
    if (!first) return faults;
    if (faults.length > 0) {
      const body = <Messages messages={faults} />;
      const choices = { action: "Extract what is left" };
      if (!(await ask("Not all of it can be read", body, choices))) return [];
    }
    const name = files.length > 1 ? `${stemOf(source)}.zip` : lastPart(first.path);
    download(name, files.length > 1 ? await zipOf(files) : first.bytes);
    const notes = messages.filter(({ severity }) => severity === "note").map(({ text }) => text);
    const more = notes.length > 4 ? [`and ${notes.length - 3} more such notes`] : notes.slice(3);
    const what = files.length > 1 ? `${counted(files.length, "file")} to ${name}` : name;
    return [message("note", `Extracted ${what}`, ...notes.slice(0, 3), ...more)];
  });
}

const KINDS: { kind?: ImageKind; label: string; hint: string; extension?: string }[] = [
  { label: "As it is", hint: "the same kind of file, with your changes" },
  { kind: "raw", label: "Raw", hint: "for an emulator", extension: "dsk" },
  { kind: "imd", label: "IMD", hint: "for ImageDisk", extension: "imd" },
  { kind: "hfe", label: "HFE", hint: "for a Gotek or a Greaseweazle", extension: "hfe" },
];

export async function downloadImage(source: ImageSource): Promise<void> {
  const choices = KINDS.map((each): [typeof each, VNode] => [
    each,
    <>
      {each.label} <span class="muted">{each.hint}</span>
    </>,
  ]);
  const answer = await askWhich(`Download ${source.name}`, choices, "Download");
  if (!answer) return;
  const { kind, extension } = answer;
  if (!kind) {
    download(source.name, source.bytes);
    return;
  }
  await work(async () => {
    const image = await worker.call((engine) => engine.convertDisk(source, kind));
    download(`${stemOf(source)}.${extension ?? ""}`, image.bytes);
    return image.messages;
  });
}
