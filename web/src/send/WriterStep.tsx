import { Download } from "lucide-preact";
import type { VNode } from "preact";
import { Button } from "../ui/Button";
import { download } from "../ui/files";
import { WithCode } from "../ui/Messages";
import { hasWebSerial } from "./connection";
import { job } from "./job";
import { answer, disk, isPlanning, origin } from "./plan";
import { Step } from "./Step";
import { address, form, FORMS, loadingAdvice, writerFile } from "./writer";

export function WriterStep(): VNode {
  const { plan, request } = answer.value ?? {};
  const file = writerFile.value;
  const move = ({ currentTarget: field }: { currentTarget: HTMLInputElement }): void => {
    if (field.reportValidity()) origin.value = field.value ? parseInt(field.value, 16) : undefined;
  };
  return (
    <Step number={2} title="Get the writer">
      <p class="muted">A small program that writes the diskette. The machine needs no system.</p>
      <fieldset class="send-fields send-pair" disabled={!request || job.value !== undefined}>
        <label class="field">
          Form
          <select
            value={form.value}
            onChange={(event) => (form.value = event.currentTarget.value as keyof typeof FORMS)}
          >
            {Object.entries(FORMS).map(([value, name]) => (
              <option value={value}>{name}</option>
            ))}
          </select>
        </label>
        <label class="field">
          Address (hex)
          <input
            pattern="[0-9A-Fa-f]{1,4}[Hh]?"
            title="Up to four hex digits"
            placeholder={plan && address(plan.first)}
            autocomplete="off"
            onChange={move}
          />
        </label>
      </fieldset>
      {plan && request && (
        <p>
          <WithCode text={loadingAdvice(request.target, plan.start)} /> It loads at{" "}
          {address(plan.first)}H–{address(plan.last)}H and starts at <b>{address(plan.start)}H</b>.
        </p>
      )}
      <div class="row">
        <Button
          icon={Download}
          kind={disk.value && !hasWebSerial ? "primary" : undefined}
          disabled={!file || isPlanning.value}
          onClick={() => file && download(file.name, file.bytes)}
        >
          Download the writer
        </Button>
      </div>
    </Step>
  );
}
