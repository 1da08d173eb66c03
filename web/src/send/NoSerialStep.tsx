import { Download } from "lucide-preact";
import type { VNode } from "preact";
import { message } from "../engine/failure";
import { Button } from "../ui/Button";
import { download } from "../ui/files";
import { Messages } from "../ui/Messages";
import { baud } from "./connection";
import { disk } from "./plan";
import { Step } from "./Step";

const BROWSERS = "Chrome, Edge and Opera on a desktop computer have it.";

const WHY = isSecureContext
  ? message("warning", "This browser has no Web Serial, so it cannot reach a port.", BROWSERS)
  : message(
      "warning",
      "Web Serial works only on a page that comes by https or from localhost.",
      BROWSERS,
    );

export function NoSerialStep(): VNode {
  const file = disk.value;
  // Any other name would need quotes, which each shell reads in its own way.
  const name = file && /^\w[\w.-]*$/.test(file.name) ? file.name : "DISK";
  return (
    <Step number={3} title="Send the disk">
      <Messages messages={[WHY]} />
      <p>Or start the writer from a terminal program, close that, and use the command:</p>
      <pre class="send-command">
        mkcpm send {name} --port /dev/ttyUSB0 --baud {baud.value}
      </pre>
      <p class="muted">
        On Windows the port has a name such as <code>COM3</code>.
      </p>
      <div class="row">
        <Button
          icon={Download}
          disabled={!file}
          onClick={() => file && download(file.name, file.bytes)}
        >
          Download the disk
        </Button>
      </div>
    </Step>
  );
}
