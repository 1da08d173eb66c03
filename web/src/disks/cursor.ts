// Finding sectors on the map, and going from one to another.

import type { SectorMap, Usage } from "#engine";
import type { Layout, Mark, Place } from "./picture";

export function find(map: SectorMap, test: (use: Usage) => boolean): Place | undefined {
  const track = map.tracks.findIndex(({ uses }) => uses.some(test));
  const sector = map.tracks[track]?.uses.findIndex(test);
  return sector === undefined ? undefined : { track, sector };
}

export type Flaw = Place & { state: Mark };

export function flawsOf(map: SectorMap): Flaw[] {
  return map.tracks.flatMap(({ flaws }, track) =>
    flaws.flatMap(({ place, state }) =>
      state === "pastEnd" ? [] : [{ track, sector: place, state }],
    ),
  );
}

export function step(
  { map, sides }: Layout,
  { track, sector }: Place,
  key: string,
): Place | undefined {
  const count = (of: number): number => map.tracks[of]?.uses.length ?? 0;
  const last = map.tracks.length - 1;
  const across = (cylinders: number): Place => {
    const side = track % sides;
    const to = Math.max(side, Math.min(track + cylinders * sides, last - sides + 1 + side));
    return { track: to, sector: Math.min(sector, count(to) - 1) };
  };
  switch (key) {
    case "ArrowDown":
      if (sector + 1 < count(track)) return { track, sector: sector + 1 };
      return track < last ? { track: track + 1, sector: 0 } : { track, sector };
    case "ArrowUp":
      if (sector > 0) return { track, sector: sector - 1 };
      return track > 0 ? { track: track - 1, sector: count(track - 1) - 1 } : { track, sector };
    case "ArrowLeft":
      return across(-1);
    case "ArrowRight":
      return across(1);
    case "PageUp":
      return across(-10);
    case "PageDown":
      return across(10);
    case "Home":
      return { track: 0, sector: 0 };
    case "End":
      return { track: last, sector: count(last) - 1 };
  }
  return undefined;
}
