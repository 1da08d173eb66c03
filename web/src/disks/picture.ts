// The picture of a disk's sectors. Each cylinder is a column, with side 1 below side 0, and the
// columns go on in further bands where they do not fit in one.

import type { MappedTrack, SectorFlaw, SectorMap, Usage } from "#engine";

/** A track's place in the map, and a sector's place on it. */
export interface Place {
  track: number;
  sector: number;
}

export type Fill = Exclude<Usage, number> | "file" | "otherFile" | "chosen" | "faulty";
export type Mark = Exclude<SectorFlaw["state"], "pastEnd">;

/** Marks keep this size however small the sectors are drawn. */
export const MARK_SIZE = 11;
export const MARKS: Record<Mark, string> = {
  bad: "M2.5 2.5l6 6m0-6l-6 6",
  missing: "M2.5 5.5a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
  deleted: "M2 5.5h7",
};

const MARGIN = 6;
const LABEL_HEIGHT = 18;
const SIDE_GAP = 5;
/** Browsers refuse a canvas with a side of twice this. */
const LONGEST_SIDE = 16_000;

export class Layout {
  readonly sides: number;
  readonly cellWidth: number;
  readonly cellHeight: number;
  readonly height: number;
  readonly #columns: number;
  readonly #sideHeight: number;
  readonly #bandHeight: number;

  constructor(
    readonly map: SectorMap,
    readonly width: number,
  ) {
    const last = map.tracks.at(-1);
    const cylinders = (last?.cylinder ?? 0) + 1;
    const rows = map.tracks.reduce((most, { uses }) => Math.max(most, uses.length), 1);
    const room = width - 2 * MARGIN;
    this.sides = (last?.side ?? 0) + 1;
    this.cellWidth = Math.max(3, Math.min(Math.floor(room / cylinders), 16));
    this.#columns = Math.max(1, Math.floor(room / this.cellWidth));
    const bands = Math.ceil(cylinders / this.#columns);
    this.cellHeight = Math.max(2, Math.min(Math.floor(220 / (rows * this.sides * bands)), 16));
    this.#sideHeight = rows * this.cellHeight + SIDE_GAP;
    this.#bandHeight = LABEL_HEIGHT + this.sides * this.#sideHeight;
    this.height = bands * this.#bandHeight;
  }

  /** The top left of a sector. */
  corner({ cylinder, side }: MappedTrack, sector: number): { x: number; y: number } {
    const top = Math.floor(cylinder / this.#columns) * this.#bandHeight + LABEL_HEIGHT;
    return {
      x: MARGIN + (cylinder % this.#columns) * this.cellWidth,
      y: top + side * this.#sideHeight + sector * this.cellHeight,
    };
  }

  placeAt(x: number, y: number): Place | undefined {
    const column = Math.floor((x - MARGIN) / this.cellWidth);
    const cylinder = Math.floor(y / this.#bandHeight) * this.#columns + column;
    const down = (y % this.#bandHeight) - LABEL_HEIGHT;
    const track = cylinder * this.sides + Math.floor(down / this.#sideHeight);
    const sector = Math.floor((down % this.#sideHeight) / this.cellHeight);
    const isInside = down >= 0 && column >= 0 && column < this.#columns;
    const count = this.map.tracks[track]?.uses.length ?? 0;
    return isInside && sector < count ? { track, sector } : undefined;
  }
}

export type Colours = (name: Fill | "paper" | "label") => string;

export function draw(
  canvas: HTMLCanvasElement,
  layout: Layout,
  chosen: ReadonlySet<number>,
  colour: Colours,
): void {
  const scale = Math.min(devicePixelRatio, LONGEST_SIDE / layout.height);
  [canvas.width, canvas.height] = [layout.width * scale, layout.height * scale];
  const context = canvas.getContext("2d");
  if (!context) return;
  context.scale(scale, scale);
  drawSectors(context, layout, chosen, colour);
  drawLabels(context, layout, colour);
  drawMarks(context, layout, colour);
}

function fillOf(use: Usage, chosen: ReadonlySet<number>): Fill {
  if (typeof use !== "number") return use;
  return chosen.has(use) ? "chosen" : use % 2 ? "otherFile" : "file";
}

function drawSectors(
  context: CanvasRenderingContext2D,
  layout: Layout,
  chosen: ReadonlySet<number>,
  colour: Colours,
): void {
  const [width, height] = [layout.cellWidth, layout.cellHeight].map((n) => (n > 3 ? n - 1 : n));
  let current: Fill | undefined;
  for (const track of layout.map.tracks) {
    const fills = track.uses.map((use) => fillOf(use, chosen));
    for (const { place, state } of track.flaws) {
      if (state !== "deleted") fills[place] = state === "pastEnd" ? "unused" : "faulty";
    }
    fills.forEach((fill, sector) => {
      if (fill !== current) context.fillStyle = colour((current = fill));
      const { x, y } = layout.corner(track, sector);
      context.fillRect(x, y, width ?? 0, height ?? 0);
    });
  }
}

function drawLabels(context: CanvasRenderingContext2D, layout: Layout, colour: Colours): void {
  const every = layout.cellWidth > 4 ? 10 : 20;
  context.fillStyle = colour("label");
  context.font = "11px system-ui, sans-serif";
  for (const track of layout.map.tracks) {
    if (track.side > 0 || track.cylinder % every !== 0) continue;
    const { x, y } = layout.corner(track, 0);
    const text = track.cylinder === 0 ? "track 0" : String(track.cylinder);
    if (x + context.measureText(text).width < layout.width) context.fillText(text, x, y - 5);
  }
}

function drawMarks(context: CanvasRenderingContext2D, layout: Layout, colour: Colours): void {
  // Where faults crowd, one mark stands for its neighbours, which would only hide it.
  const drawn = new Set<string>();
  context.lineWidth = 1.6;
  context.strokeStyle = colour("paper");
  for (const track of layout.map.tracks) {
    for (const { place, state } of track.flaws) {
      if (state === "pastEnd") continue;
      const { x, y } = layout.corner(track, place);
      const area = [state, Math.floor(x / MARK_SIZE), Math.floor(y / MARK_SIZE)].join();
      if (drawn.has(area)) continue;
      drawn.add(area);
      context.save();
      context.translate(
        x + Math.round((layout.cellWidth - 1 - MARK_SIZE) / 2),
        y + Math.round((layout.cellHeight - 1 - MARK_SIZE) / 2),
      );
      context.fillStyle = colour(state === "deleted" ? "label" : "faulty");
      context.fillRect(0, 0, MARK_SIZE, MARK_SIZE);
      context.stroke(new Path2D(MARKS[state]));
      context.restore();
    }
  }
}
