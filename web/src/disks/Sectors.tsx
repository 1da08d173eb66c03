// The map of a disk's sectors, its legend, and the sector under the cursor.

import { useSignal } from "@preact/signals";
import type { RefObject, VNode } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { ImageListing, SectorMap, Usage } from "#engine";
import { Button } from "../ui/Button";
import { fullName } from "./changes";
import { find, type Flaw, flawsOf, step } from "./cursor";
import { hexDump } from "./hex";
import { type Colours, draw, Layout, type Mark, MARK_SIZE, MARKS, type Place } from "./picture";
import { chosen, inner } from "./state";

const NONE: ReadonlySet<number> = new Set();
const USES: Record<Exclude<Usage, number>, string> = {
  system: "system",
  directory: "directory",
  shared: "in several files",
  free: "free",
  unused: "unused",
  unknown: "read",
};
const MARK_NAMES: Record<Mark, string> = {
  bad: "bad",
  missing: "missing",
  deleted: "with a deleted mark",
};

export function Sectors({ map, listing }: { map: SectorMap; listing: ImageListing }): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width, theme } = useSurroundings(frame);
  const layout = useMemo(() => new Layout(map, width), [map, width]);
  const files = inner.value ? NONE : chosen.value;
  const moved = useSignal<Place>();
  const flaws = useMemo(() => flawsOf(map), [map]);
  const isOnMap =
    moved.value && map.tracks[moved.value.track]?.uses[moved.value.sector] !== undefined;
  const start = useMemo(() => find(map, (use) => use === "directory"), [map]);
  const cursor = (isOnMap ? moved.value : start) ?? { track: 0, sector: 0 };
  const track = map.tracks[cursor.track];
  const corner = track && layout.corner(track, cursor.sector);

  useLayoutEffect(() => {
    if (canvas.current && width > 0) draw(canvas.current, layout, files, coloursIn(canvas.current));
  }, [layout, files, theme]);
  useEffect(() => {
    const newest = [...files].at(-1);
    if (newest !== undefined) moved.value = find(map, (use) => use === newest) ?? moved.value;
  }, [files]);
  useEffect(() => {
    const { current: box } = frame;
    if (!box || !corner) return;
    box.scrollTop = Math.min(
      corner.y - 24,
      Math.max(box.scrollTop, corner.y + 24 - box.clientHeight),
    );
  }, [corner?.x, corner?.y]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const next = step(layout, cursor, event.key);
    if (!next) return;
    event.preventDefault();
    moved.value = next;
  };
  const isLater = ({ track, sector }: Place): boolean =>
    track > cursor.track || (track === cursor.track && sector > cursor.sector);
  return (
    <section class="card" aria-label="Sectors">
      <div class="row disks-map-title">
        <h3 class="grow">Sectors</h3>
        {flaws.length > 0 ? (
          <Button onClick={() => (moved.value = flaws.find(isLater) ?? flaws[0])}>
            Next marked sector
          </Button>
        ) : (
          <span class="muted">none is marked bad</span>
        )}
      </div>
      <div
        ref={frame}
        class="disks-map"
        role="application"
        aria-label="Sector map: the arrow keys choose a sector"
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <canvas
          ref={canvas}
          style={{ width: `${width}px`, height: `${layout.height}px` }}
          onClick={(event) =>
            (moved.value = layout.placeAt(event.offsetX, event.offsetY) ?? moved.value)
          }
        />
        {corner && (
          <div
            class="disks-cursor"
            style={{
              left: `${corner.x}px`,
              top: `${corner.y}px`,
              width: `${layout.cellWidth - 1}px`,
              height: `${layout.cellHeight - 1}px`,
            }}
          />
        )}
      </div>
      <Legend map={map} flaws={flaws} hasChosen={files.size > 0} />
      <Details map={map} listing={listing} place={cursor} />
    </section>
  );
}

/** The width that there is to draw in, and a count that rises when the colours change. */
function useSurroundings(frame: RefObject<HTMLElement | null>): { width: number; theme: number } {
  const [width, theme] = [useSignal(0), useSignal(0)];
  useLayoutEffect(() => {
    const measure = (): number => (width.value = frame.current?.clientWidth ?? 0);
    const repaint = (): number => theme.value++;
    const [sizes, root] = [new ResizeObserver(measure), new MutationObserver(repaint)];
    const scheme = matchMedia("(prefers-color-scheme: dark)");
    if (frame.current) sizes.observe(frame.current);
    root.observe(document.documentElement, { attributeFilter: ["data-theme"] });
    scheme.addEventListener("change", repaint);
    return () => {
      sizes.disconnect();
      root.disconnect();
      scheme.removeEventListener("change", repaint);
    };
  }, []);
  return { width: width.value, theme: theme.value };
}

/** A canvas knows nothing of CSS variables, so each is resolved as the element's own colour. */
function coloursIn(element: HTMLElement): Colours {
  const known = new Map<string, string>();
  return (name) => {
    if (!known.has(name)) {
      element.style.color = `var(--disks-${name})`;
      known.set(name, getComputedStyle(element).color);
    }
    return known.get(name) ?? "";
  };
}

function Legend(props: { map: SectorMap; flaws: Flaw[]; hasChosen: boolean }): VNode {
  const { map, flaws, hasChosen } = props;
  const present = useMemo(() => {
    const uses = new Set<Usage>(map.tracks.flatMap(({ uses }) => uses));
    if (map.tracks.some(({ flaws }) => flaws.at(-1)?.state === "pastEnd")) uses.add("unused");
    const hasFiles = [...uses].some((use) => typeof use === "number");
    const named = Object.entries(USES).filter(([use]) => uses.has(use as Usage));
    return hasFiles ? [...named, ["file", "files"]] : named;
  }, [map]);
  return (
    <ul class="row disks-legend" aria-label="Legend">
      {[...present, ...(hasChosen ? [["chosen", "selected files"]] : [])].map(([fill, name]) => (
        <li>
          <span class="disks-swatch" style={{ background: `var(--disks-${fill ?? ""})` }} />
          {name}
        </li>
      ))}
      {Object.entries(MARKS).map(([mark, path]) => {
        const count = flaws.filter(({ state }) => state === mark).length;
        if (count === 0) return null;
        return (
          <li>
            <svg
              class={`disks-swatch ${mark}`}
              viewBox={`0 0 ${MARK_SIZE} ${MARK_SIZE}`}
              aria-hidden="true"
            >
              <path d={path} />
            </svg>
            {count} {MARK_NAMES[mark as Mark]}
          </li>
        );
      })}
    </ul>
  );
}

function Details(props: { map: SectorMap; listing: ImageListing; place: Place }): VNode | null {
  const { map, listing, place } = props;
  const track = map.tracks[place.track];
  const use = track?.uses[place.sector];
  if (!track || use === undefined) return null;
  const file = typeof use === "number" ? listing.files?.[use] : undefined;
  const holds = typeof use === "number" ? file && fullName(file) : use !== "unknown" && USES[use];
  const flaw = track.flaws.find((flaw) => flaw.place === place.sector);
  const isFaulty = flaw?.state === "bad" || flaw?.state === "missing";
  const side = map.tracks.at(-1)?.side ? ` side ${track.side}` : "";
  const bytes = map.bytes.subarray(track.offsets[place.sector], track.offsets[place.sector + 1]);
  return (
    <>
      <p role="status" class="row">
        <strong>
          Track {track.cylinder}
          {side} sector {track.firstNumber + place.sector}
        </strong>{" "}
        {holds && <span class="badge">{holds}</span>}{" "}
        {flaw && (
          <span class={`badge ${isFaulty ? "error" : "warning"}`}>
            {flaw.fault ?? "has a deleted-data mark"}
          </span>
        )}
      </p>
      {bytes.length > 0 && (
        <pre class="disks-bytes disks-sector" tabIndex={0} role="region" aria-label="Its bytes">
          {hexDump(bytes)}
        </pre>
      )}
    </>
  );
}
