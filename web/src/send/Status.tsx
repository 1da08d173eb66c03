import { CircleCheck } from "lucide-preact";
import type { VNode } from "preact";
import { download } from "../ui/files";
import { disks } from "../project/project";
import { Button } from "../ui/Button";
import { Messages } from "../ui/Messages";
import { type Job, job, outcome } from "./job";

const VERBS = { load: "Sending the writer", write: "Writing", read: "Reading" };

/** The progress of a job of these kinds, and then how it ended. */
export function Status({ kinds }: { kinds: Job["kind"][] }): VNode {
  const running = job.value && kinds.includes(job.value.kind) ? job.value : undefined;
  const ended = outcome.value && kinds.includes(outcome.value.kind) ? outcome.value : undefined;
  const image = ended?.image === undefined ? undefined : disks.get(ended.image);
  return (
    <>
      {running && <Progress job={running} />}
      <div role="status" class="send-live">
        {ended?.success && (
          <div class="message send-success">
            <CircleCheck size={16} aria-hidden="true" />
            <p class="message-text">{ended.success}</p>
          </div>
        )}
        <Messages messages={ended?.messages ?? []} />
      </div>
      {image && (
        <div class="row">
          <Button onClick={() => download(image.name, image.bytes)}>Download the image</Button>
        </div>
      )}
    </>
  );
}

function Progress({ job }: { job: Job }): VNode {
  const [done, tracks, left] = [job.done.value, job.ends.length, job.secondsLeft];
  const track = tracks > 1 ? ` track ${Math.min(job.tracksDone + 1, tracks)} of ${tracks}` : "";
  return (
    <div class="send-progress">
      <progress aria-label={VERBS[job.kind]} max={job.total} {...(done ? { value: done } : {})} />
      <span>{done === undefined ? "Looking for the writer…" : VERBS[job.kind] + track}</span>
      {left !== undefined && <span class="muted">about {duration(left)} left</span>}
    </div>
  );
}

export function duration(seconds: number): string {
  return seconds > 55 ? `${Math.round(seconds / 60)} min` : `${Math.ceil(seconds / 5) * 5} s`;
}
