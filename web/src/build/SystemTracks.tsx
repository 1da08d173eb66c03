// Each system track to scale, sector by sector, and the same as a table.

import type { VNode } from "preact";
import type { BuiltLayout, BuiltRegion, BuiltSector } from "#engine";

/** A track shows at most so many sector numbers. */
const MOST_NUMBERS = 13;

export function SystemTracks({
  layout: { sectors, systemTracks },
}: {
  layout: BuiltLayout;
}): VNode {
  const hasSides = sectors.some(({ side }) => side > 0);
  const trackName = ({ track, side }: BuiltSector): string =>
    `${track}${hasSides ? `, side ${side}` : ""}`;
  const tracks = new Map<string, BuiltSector[]>();
  for (const sector of sectors)
    tracks.set(trackName(sector), [...(tracks.get(trackName(sector)) ?? []), sector]);
  const place = (offset: number): string => {
    const sector = sectors.find(({ end }) => offset < end);
    return sector ? `track ${trackName(sector)}, sector ${sector.number}` : "";
  };
  return (
    <section class="card" aria-labelledby="build-tracks">
      <h2 id="build-tracks">System tracks</h2>
      <div class="build-tracks" aria-hidden="true">
        {[...tracks].map(([name, sectors]) => (
          <Track name={name} sectors={sectors} regions={systemTracks} />
        ))}
      </div>
      <table class="table build-legend">
        <thead>
          <tr>
            <th>Part</th>
            <th>Starts at</th>
            <th>Bytes</th>
            <th>
              <i class="build-other is-spare" /> Spare
            </th>
          </tr>
        </thead>
        <tbody>
          {systemTracks.map((region) => (
            <tr>
              <th scope="row">
                <i class={`build-${region.kind}`} /> {nameOf(region)}
              </th>
              <td>{place(region.start)}</td>
              <td>{region.loaded}</td>
              <td>{region.end - region.start - region.loaded || ""}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

function nameOf({ name, note }: BuiltRegion): string {
  return note || name.replace(/^./, (letter) => letter.toUpperCase());
}

interface TrackProps {
  name: string;
  sectors: BuiltSector[];
  regions: BuiltRegion[];
}

function Track({ name, sectors, regions }: TrackProps): VNode {
  const [first, last] = [sectors[0]?.start ?? 0, sectors.at(-1)?.end ?? 0];
  const stretch = (start: number, end: number, classes: string, label?: string): VNode | null => {
    const [from, to] = [Math.max(start, first), Math.min(end, last)];
    if (from >= to) return null;
    const percent = (bytes: number): string => `${(100 * bytes) / (last - first)}%`;
    return (
      <div
        class={classes}
        style={{ left: percent(from - first), width: percent(to - from) }}
        title={label}
      >
        {label && <span>{label}</span>}
      </div>
    );
  };
  const step = Math.ceil(sectors.length / MOST_NUMBERS);
  return (
    <div>
      <small>
        Track {name}{" "}
        <span class="muted">
          · {sectors.length} × {(last - first) / sectors.length} bytes
        </span>
      </small>
      <div class="build-track">
        {regions.map((region) => (
          <>
            {stretch(
              region.start,
              region.start + region.loaded,
              `build-${region.kind}`,
              nameOf(region),
            )}
            {stretch(region.start + region.loaded, region.end, `build-${region.kind} is-spare`)}
          </>
        ))}
      </div>
      <div class="build-sectors">
        {sectors.map(({ number }, at) => (
          <span>{at % step === 0 && number}</span>
        ))}
      </div>
    </div>
  );
}
