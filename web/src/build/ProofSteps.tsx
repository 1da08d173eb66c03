import { Check, TriangleAlert, X } from "lucide-preact";
import type { VNode } from "preact";
import type { Result } from "./result";

interface Props {
  result: Result;
  checkedAgainst: string[] | undefined;
}

export function ProofSteps({
  result: { steps, disk, request },
  checkedAgainst,
}: Props): VNode | null {
  if (steps.length === 0) return null;
  // With a disk, the build has done without the step.
  const [Mark, tint, word] = disk
    ? [TriangleAlert, "is-doubtful", "not proven"]
    : [X, "is-bad", "failed"];
  return (
    <section class="card" aria-labelledby="build-proof">
      <h2 id="build-proof">{request.skipsProof ? "Checks that need no hardware" : "Proof"}</h2>
      <ol class="build-steps">
        {steps.map(({ name, finding }) => (
          <li class={finding === undefined ? tint : "is-good"}>
            {finding === undefined ? (
              <Mark size={16} aria-hidden="true" />
            ) : (
              <Check size={16} role="img" aria-label="passed" />
            )}
            <b>{name}</b>
            <span>{finding ?? word}</span>
          </li>
        ))}
      </ol>
      {checkedAgainst && !request.skipsProof && (
        <p class="muted">
          The proof runs in our emulator.{" "}
          {checkedAgainst.length > 0 &&
            `With its own BIOS, this machine is checked against ${checkedAgainst.join("; ")}.`}
        </p>
      )}
    </section>
  );
}
