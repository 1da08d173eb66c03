import { Plug, Unplug, Upload, X } from "lucide-preact";
import type { VNode } from "preact";
import { Button } from "../ui/Button";
import { Messages } from "../ui/Messages";
import { baud, changeBaud, connect, disconnect, line, lineMessages } from "./connection";
import { Console } from "./Console";
import { job } from "./job";
import { answer, disk, isPlanning } from "./plan";
import { Status } from "./Status";
import { Step } from "./Step";
import { loadWriter } from "./transfers";
import { address, writerFile } from "./writer";

const RATES = [110, 300, 600, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 76800, 115200];

export function ConnectStep(): VNode {
  const [open, isBusy] = [line.value, job.value !== undefined];
  const rate = open?.baudRate ?? baud.value;
  const badge = (
    <span role="status" class={`badge ${open ? "good" : ""}`}>
      {open ? "Connected" : "Not connected"}
    </span>
  );
  return (
    <Step number={3} title="Connect, and start the writer" badge={badge}>
      <div class="row">
        <Button
          icon={open ? Unplug : Plug}
          kind={disk.value && !open ? "primary" : undefined}
          disabled={isBusy}
          onClick={() => (open ? disconnect() : connect())}
        >
          {open ? "Disconnect" : "Connect…"}
        </Button>
        <select
          value={rate}
          disabled={isBusy}
          aria-label="Baud rate"
          onChange={(event) => void changeBaud(Number(event.currentTarget.value))}
        >
          {[...new Set([...RATES, rate])].map((each) => (
            <option value={each}>{each} baud</option>
          ))}
        </select>
        <span class="muted send-format">8 bits, no parity, no flow control</span>
        <LoadButton />
      </div>
      <div role="alert" class="send-live">
        <Messages messages={lineMessages.value} />
      </div>
      <Console />
      <p class="muted">
        In this console, tell the machine’s monitor to load. Then send the writer, and start it.
      </p>
      <Status kinds={["load"]} />
    </Step>
  );
}

function LoadButton(): VNode {
  const [running, file, plan] = [job.value, writerFile.value, answer.value?.plan];
  const isLoading = running?.kind === "load";
  const load = async (): Promise<void> => {
    if (!file || !plan) return;
    const next = `Unless it has started by itself, start it at ${address(plan.start)}H.`;
    await loadWriter(file.bytes, `The writer has been sent. ${next}`);
  };
  return (
    <Button
      icon={isLoading ? X : Upload}
      disabled={!isLoading && (!line.value || !file || isPlanning.value || running !== undefined)}
      onClick={() => (isLoading ? running.cancel() : load())}
    >
      {isLoading ? "Cancel" : "Send the writer"}
    </Button>
  );
}
