// Memory to scale, with the highest address at the top, beside a row for each part.

import type { VNode } from "preact";
import type { BuiltLayout, BuiltRegion } from "#engine";
import { hex } from "../ui/words";

/** The picture's units. It is stretched to the height of the rows, which are all alike. */
const HEIGHT = 100;
const WIDTH = 10;
const BAR = 5;

export function MemoryMap({
  layout: { memory, memoryMap, loader },
}: {
  layout: BuiltLayout;
}): VNode {
  const regions = memoryMap.toSorted((one, other) => other.start - one.start);
  const top = Math.max(memory << 10, ...regions.map(({ end }) => end));
  const level = (address: number): number => HEIGHT * (1 - address / top);
  const row = HEIGHT / regions.length;
  const digits = loader ? 5 : 4;
  const addresses = ({ start, end }: BuiltRegion): string =>
    `${hex(start, digits)}H–${hex(end - 1, digits)}H`;
  return (
    <section class="card" aria-labelledby="build-memory">
      <h2 id="build-memory">Memory map</h2>
      {regions.length === 0 ? (
        <p class="muted">The disk has no system with a fixed place in memory.</p>
      ) : (
        <div class="build-memory">
          <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} preserveAspectRatio="none" aria-hidden="true">
            <rect width={BAR} height={HEIGHT} />
            {regions.map(({ kind, start, end }, at) => (
              <g class={`build-${kind}`}>
                <rect y={level(end)} width={BAR} height={level(start) - level(end)} />
                <polygon
                  points={[
                    BAR,
                    level(end),
                    WIDTH,
                    at * row,
                    WIDTH,
                    (at + 1) * row,
                    BAR,
                    level(start),
                  ].join()}
                />
              </g>
            ))}
          </svg>
          <ol>
            {regions.map((region) => (
              <li class={`build-${region.kind}`}>
                <b>{region.name}</b> <span class="mono">{addresses(region)}</span>{" "}
                <small>{region.note || `${region.end - region.start} bytes`}</small>
              </li>
            ))}
          </ol>
        </div>
      )}
      {loader && (
        <p class="muted build-note">
          The loader runs at <span class="mono">{addresses(loader)}</span>, {loader.note}.
        </p>
      )}
    </section>
  );
}
