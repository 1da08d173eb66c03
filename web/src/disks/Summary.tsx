// What the shown file is, what is wrong with it, and what can be done with the whole of it.

import { Cable, Download, Power } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { ImageListing, ImageSource, Message } from "#engine";
import { boot } from "../machine/boot";
import { sayOutdated } from "../machine/cautions";
import { sendDisk } from "../send/open";
import { Button } from "../ui/Button";
import { Messages } from "../ui/Messages";
import { counted } from "../ui/words";
import { downloadImage } from "./downloads";
import { FormatFields } from "./Format";
import { isBusy, outcome } from "./state";

/** As many as `mkcpm check` prints. */
const MOST_FAULTS = 100;

interface Props {
  source: ImageSource;
  /** There is none while the file is first read. */
  listing?: ImageListing;
}

export function Summary({ source, listing }: Props): VNode {
  const row = (wanted: string): string | undefined =>
    listing?.description.find(([label]) => label === wanted)?.[1];
  const size = counted(source.bytes.length, "byte");
  const geometry = listing?.question ? undefined : row("geometry");
  const facts = [listing?.archive?.replace(/^an? /, ""), row("image"), geometry, size];
  return (
    <section class="card" aria-labelledby="disks-title">
      <div class="row">
        <div class="disks-heading">
          <h2 id="disks-title" tabIndex={-1}>
            {source.name}
          </h2>
          <p class="muted">{facts.filter(Boolean).join(" · ")}</p>
        </div>
        <span role="status" class="muted">
          {isBusy.value && "Working…"}
        </span>
        {listing?.map && (
          <div class="row">
            {(listing.slices ?? 1) === 1 && (
              <>
                <Button
                  kind={listing.question ? undefined : "primary"}
                  icon={Power}
                  onClick={() => boot(source.name)}
                >
                  Boot
                </Button>
                <Button icon={Cable} onClick={() => sendDisk(source.name)}>
                  Send
                </Button>
              </>
            )}
            <Button icon={Download} onClick={() => downloadImage(source)}>
              Download…
            </Button>
          </div>
        )}
      </div>
      {listing && !listing.archive && (
        <FormatFields
          source={source}
          listing={listing}
          found={listing.question ? undefined : row("format")}
        />
      )}
      <Messages messages={[...(listing?.errors ?? []), ...sayOutdated(source.name)]} />
      {listing && !listing.question && listing.description.length > 0 && (
        <details>
          <summary>Details</summary>
          <dl class="disks-details">
            {listing.description.flatMap(([label, text]) => [<dt>{label}</dt>, <dd>{text}</dd>])}
          </dl>
        </details>
      )}
      {listing && <Faults faults={listing.faults} />}
      {!listing?.files && <Outcome />}
    </section>
  );
}

/** What has come of the last thing that the user did, which may have been done far from here. */
export function Outcome(): VNode {
  const box = useRef<HTMLDivElement>(null);
  const messages = outcome.value;
  useEffect(() => {
    if (messages.length > 0) box.current?.scrollIntoView({ block: "nearest" });
  }, [messages]);
  return (
    <div ref={box} role="status" class="disks-outcome">
      <Messages messages={messages} />
    </div>
  );
}

export function Faults({ faults }: { faults: Message[] }): VNode | null {
  if (faults.length <= 2) return <Messages messages={faults} />;
  const errors = faults.filter(({ severity }) => severity === "error").length;
  return (
    <details>
      <summary>
        <span class={`badge ${errors > 0 ? "error" : "warning"}`}>
          {errors > 0 ? counted(errors, "fault") : counted(faults.length, "warning")}
        </span>{" "}
        <span class="disks-first-fault">{faults[0]?.text}, …</span>
      </summary>
      <div class="disks-faults" tabIndex={0} role="group" aria-label="Faults">
        <Messages messages={faults.slice(0, MOST_FAULTS)} />
        {faults.length > MOST_FAULTS && <p>{faults.length - MOST_FAULTS} more are not shown.</p>}
      </div>
    </details>
  );
}
