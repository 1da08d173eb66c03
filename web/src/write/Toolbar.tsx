// What acts on the program: Run, its dialect, and its downloads.

import { useSignal } from "@preact/signals";
import { Download, HardDriveDownload, Save } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { NamedFile } from "#engine";
import { message, messagesOf } from "../engine/failure";
import { RunButtons } from "../machine/ProgramPane";
import { Button } from "../ui/Button";
import { ask, tell } from "../ui/dialog";
import { download } from "../ui/files";
import { showView } from "../ui/view";
import { saved } from "./documents";
import { forDisk } from "./open";
import { answerer, check, dialectOf, programName, request, setDialectOf } from "./program";

export function Toolbar(): VNode {
  const main = programName.value;
  const program = main === undefined ? undefined : { main, dialect: dialectOf(main), defines: [] };
  const report = check.value?.report;
  const runnable = report?.outputs.find((type) => type === "COM" || type === "CMD");
  return (
    <div class="toolbar write-toolbar">
      {request.value?.machine ? (
        <Button kind="primary" icon={Save} onClick={() => showView("build")}>
          Build the disk
        </Button>
      ) : (
        <RunButtons program={program} before={saved} />
      )}
      <span class="grow" />
      {main !== undefined && (report?.dialect ?? dialectOf(main)) && (
        <DialectChoice program={main} found={report?.dialect} />
      )}
      {runnable && !request.value?.machine && (
        <Button
          icon={HardDriveDownload}
          label="Put on a disk…"
          disabled={!report?.succeeded}
          onClick={() => withOutput(runnable, (file) => (forDisk.value = file))}
        >
          <span class="wide-only">Put on a disk…</span>
        </Button>
      )}
      {report && (
        <div class="write-downloads" role="group" aria-label="Downloads">
          <Download size={16} aria-hidden="true" />
          {report.outputs.map((type) => {
            const isGiven = report.succeeded || type === report.listingType;
            const label = isGiven ? `Download the ${type} file` : "Mend the errors first";
            return (
              <Button
                key={type}
                label={label}
                disabled={!isGiven}
                onClick={() => withOutput(type, ({ name, bytes }) => download(name, bytes))}
              >
                {type}
              </Button>
            );
          })}
        </div>
      )}
    </div>
  );
}

function DialectChoice({ program, found }: { program: string; found?: string }): VNode {
  const names = useSignal<string[]>([]);
  useEffect(() => {
    void answerer.call((engine) => engine.dialectNames()).then((all) => (names.value = all));
  }, [names]);
  const given = dialectOf(program);
  return (
    <label class="check">
      <span class="muted">Dialect</span>
      <select
        value={given ?? ""}
        onChange={(event) => setDialectOf(program, event.currentTarget.value || undefined)}
      >
        <option value="">Automatic{!given && found ? ` (${found})` : ""}</option>
        {names.value.map((name) => (
          <option value={name}>{name}</option>
        ))}
      </select>
    </label>
  );
}

/** The source does not say which memory model it is for, so the user does, as with GENCMD. */
async function askForParameters(): Promise<string | undefined> {
  const field = (
    <label class="field">
      GENCMD’s parameters, if any
      <input name="text" placeholder="8080, or DATA[M100]" autocomplete="off" spellcheck={false} />
    </label>
  );
  const text = (await ask("Make a CMD file", field, { action: "Make it" }))?.get("text");
  return typeof text === "string" ? text : undefined;
}

async function withOutput(type: string, use: (file: NamedFile) => unknown): Promise<void> {
  const parameters = type === "CMD" ? await askForParameters() : "";
  await saved();
  const asked = request.peek();
  if (!asked || parameters === undefined) return;
  try {
    const { file, warnings } = await answerer.call((engine) =>
      engine.sourceOutput(asked, type, parameters),
    );
    const said = warnings.map((text) => message("warning", text));
    if (said.length > 0) await tell(`GENCMD warns of ${file.name}`, said);
    use(file);
  } catch (error) {
    await tell(`${asked.main} gives no ${type} file`, messagesOf(error));
  }
}
