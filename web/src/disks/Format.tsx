// Choosing a disk's format, and the question that a doubtful one raises.

import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { FormatQuestion, ImageSource, ListedFormat } from "#engine";
import { messagesOf } from "../engine/failure";
import { type FormatChoice, setFormatOf } from "../project/formats";
import { Button } from "../ui/Button";
import { ask } from "../ui/dialog";
import { Messages } from "../ui/Messages";
import { type Opened, outcome, refocus, worker } from "./state";

/** The value of the choice for the user's own entry, which no format has as its name. */
const OWN = " ";
const EXAMPLE = `diskdef mine
  seclen 128
  tracks 77
  sectrk 26
  blocksize 1024
  maxdir 64
  skew 6
  boottrk 2
end`;

const formats = signal<ListedFormat[]>([]);

function choose({ name, slice }: ImageSource, choice: FormatChoice): void {
  outcome.value = [];
  setFormatOf(name, { slice, ...choice });
}

async function askForDiskdef(source: ImageSource, initial = ""): Promise<void> {
  const field = (
    <label class="field">
      One entry of cpmtools’ diskdefs
      <textarea
        class="disks-diskdef mono"
        name="entry"
        rows={12}
        required
        spellcheck={false}
        placeholder={EXAMPLE}
        defaultValue={initial}
      />
    </label>
  );
  const diskdef = (await ask("Your own format", field, { action: "Use it" }))?.get("entry");
  if (typeof diskdef !== "string") return;
  choose(source, { diskdef });
  refocus("#disks-format");
}

/** `found` is the format that the disk has been opened in. */
export function FormatFields({ source, listing, found }: Opened & { found?: string }): VNode {
  useEffect(() => {
    if (formats.peek().length > 0) return;
    worker
      .call((engine) => engine.diskFormats())
      .then(
        (all) => (formats.value = all),
        (error: unknown) => (outcome.value = messagesOf(error)),
      );
  }, []);
  const { format, diskdef, slice } = source;
  const isNamed = format !== undefined || diskdef !== undefined;
  const isListed = formats.value.some(({ name }) => name === format);
  const slices = Math.max(listing.slices ?? 0, slice === undefined ? 0 : slice + 1);
  return (
    <div class="row">
      <label class="check disks-format">
        Format
        <select
          id="disks-format"
          value={diskdef === undefined ? (format ?? "") : OWN}
          onChange={({ currentTarget: { value } }) =>
            choose(source, value === OWN ? { diskdef } : { name: value || undefined })
          }
        >
          <option value="">
            {isNamed ? "Find it from the disk" : found ? `${found} (found)` : "Not settled"}
          </option>
          {diskdef !== undefined && <option value={OWN}>Your diskdef</option>}
          {format !== undefined && !isListed && <option>{format}</option>}
          {formats.value.map(({ name, geometry, description }) => (
            <option key={name} value={name}>
              {name} · {geometry} · {description}
            </option>
          ))}
        </select>
      </label>
      <Button onClick={() => askForDiskdef(source, diskdef ?? listing.question?.diskdef)}>
        Diskdef…
      </Button>
      {(slices > 1 || slice !== undefined) && (
        <label class="check">
          Slice
          <select
            value={slice ?? 0}
            onChange={({ currentTarget: { value } }) =>
              choose(source, { name: format, diskdef, slice: Number(value) || undefined })
            }
          >
            {Array.from({ length: Math.min(slices, 1024) }, (_, number) => (
              <option>{number}</option>
            ))}
          </select>
        </label>
      )}
    </div>
  );
}

export function Question(props: Opened & { question: FormatQuestion }): VNode {
  const { source, listing, question } = props;
  const { candidates, diskdef } = question;
  const answer = (choice: FormatChoice): void => {
    choose(source, choice);
    refocus("#disks-format");
  };
  const hasAnswers = candidates.length > 0 || diskdef !== undefined;
  const cause = question.cause.map((message) => ({
    ...message,
    severity: listing.files ? ("warning" as const) : message.severity,
    // The answers below take the place of the advice.
    notes: message.notes.filter((note) => !hasAnswers || !note.startsWith("help:")),
  }));
  return (
    <section class="card disks-question" aria-labelledby="disks-question">
      <h3 id="disks-question">Which format is this disk in?</h3>
      <Messages messages={cause} />
      {hasAnswers && (
        <>
          <ul>
            {diskdef !== undefined && (
              <li>
                <div class="grow">
                  <strong>Worked out from the image</strong>
                  <p class="muted">{diskdef.split("\n").slice(1, -2).join(" ·")}</p>
                </div>
                <Button onClick={() => answer({ diskdef })}>Use this diskdef</Button>
              </li>
            )}
            {candidates.map(({ name, description, differences }) => (
              <li>
                <div class="grow">
                  <strong>{name}</strong> {description}
                  <p class="muted">{differences.join(" · ")}</p>
                </div>
                <Button onClick={() => answer({ name })}>Use {name}</Button>
              </li>
            ))}
          </ul>
          <p class="muted">
            {listing.files
              ? "Until you choose, the files can be read but not changed."
              : "Choose one and read a text file. “Format” changes your answer."}
          </p>
        </>
      )}
    </section>
  );
}
