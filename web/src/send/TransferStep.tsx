import { HardDriveDownload, HardDriveUpload, TriangleAlert, X } from "lucide-preact";
import type { VNode } from "preact";
import type { SendRequest, WriterFormat } from "#engine";
import { Button } from "../ui/Button";
import { ask } from "../ui/dialog";
import { baud, line } from "./connection";
import { job } from "./job";
import { BITS_PER_BYTE } from "./line";
import { answer, disk, isPlanning } from "./plan";
import { duration, Status } from "./Status";
import { Step } from "./Step";
import { readDiskette, writeDiskette } from "./transfers";

export function TransferStep(): VNode {
  const { plan, request } = answer.value ?? {};
  const [running, name] = [job.value, disk.value?.name];
  const format = plan?.formats.find((each) => each.name === plan.format);
  const isReady = line.value !== undefined && !running && !isPlanning.value;
  const write = request && format && name ? () => writeDiskette(request, format, name) : undefined;
  const read = request && plan && (() => askAndRead(request, plan.formats));
  // A button turns into its own Cancel, so that the keyboard's focus stays where it is.
  const [isWriting, isReading] = [running?.kind === "write", running?.kind === "read"];
  return (
    <Step number={4} title={isReading ? "Read the diskette" : "Write the diskette"}>
      <p class="send-warning" hidden={isReading}>
        <TriangleAlert size={16} aria-hidden="true" />
        Everything on the diskette in the machine’s drive will be overwritten.
      </p>
      <div class="row">
        <Button
          icon={isWriting ? X : HardDriveUpload}
          kind={line.value && name && !running ? "primary" : undefined}
          disabled={!isWriting && !(isReady && write)}
          onClick={() => (running ? running.cancel() : write?.())}
        >
          {isWriting ? "Cancel" : "Send the disk"}
        </Button>
        <span class="muted send-format">{!running && summary(format)}</span>
        <Button
          icon={isReading ? X : HardDriveDownload}
          kind={isReading ? undefined : "quiet"}
          disabled={!isReading && !(isReady && read)}
          onClick={() => (running ? running.cancel() : read?.())}
        >
          {isReading ? "Cancel" : "Read a diskette instead…"}
        </Button>
      </div>
      <Status kinds={["write", "read"]} />
    </Step>
  );
}

function summary(format: WriterFormat | undefined): string {
  if (!format) return "First choose a disk that fits the machine.";
  if (!line.value) return "First connect.";
  const seconds = ((format.trackEnds.at(-1) ?? 0) * BITS_PER_BYTE) / baud.value;
  return `${format.name}, ${format.trackEnds.length} tracks, at least ${duration(seconds)}`;
}

async function askAndRead(request: SendRequest, formats: WriterFormat[]): Promise<void> {
  const body = (
    <>
      <p>The diskette is only read, and its image joins the project’s disks.</p>
      <label class="field">
        Format
        <select name="format">
          {formats.map(({ name, trackEnds }) => (
            <option value={name}>
              {name}, {trackEnds.length} tracks
            </option>
          ))}
        </select>
      </label>
      {formats.length > 1 && (
        <p class="muted">Read as one-sided, a two-sided diskette gives only half of itself.</p>
      )}
    </>
  );
  const chosen = (await ask("Read a diskette", body, { action: "Read" }))?.get("format");
  const format = formats.find(({ name }) => name === chosen);
  if (format) await readDiskette(request, format);
}
