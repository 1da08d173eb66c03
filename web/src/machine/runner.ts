// One guest in a worker, joined to a terminal.
//
// The page asks for one short turn at a time. So the worker is never deaf for long, a guest cannot
// outrun the terminal, and nothing at all runs while it waits for a key.

import { batch, computed, effect, signal } from "@preact/signals";
import type { GuestFacts, GuestMemory, GuestMotion, GuestState, GuestTerminal } from "#engine";
import type { GuestTurn, Message } from "#engine";
import { type Engine, EngineWorker } from "../engine/call";
import { isFailure, messagesOf } from "../engine/failure";
import { type Folder, generation } from "../project/project";
import { storageState } from "../project/storage";
import { breakpoints } from "./debugging";
import { Screen } from "./screen";
import { Speedometer } from "./speed";
import { WrittenFiles } from "./written";

/** A busy guest's writes are gathered for this long, since an image is stored whole. */
const LONGEST_UNSAVED = 300;
/** The bytes that a guest may be ahead of the terminal. */
const MOST_UNSHOWN = 32 << 10;
/** The milliseconds that a guest which keeps real time makes up after a delay. */
const MOST_CAUGHT_UP = 100;
const MOST_MESSAGES = 20;

export type RunState =
  | "off"
  | "starting"
  /** It could not be started. */
  | "refused"
  | "running"
  | "waiting"
  | "paused"
  | "breakpoint"
  | "ended"
  | "failed";

const STATES: Record<GuestTurn["status"], RunState> = {
  running: "running",
  polling: "waiting",
  waiting: "waiting",
  arrived: "paused",
  breakpoint: "breakpoint",
  ended: "ended",
  failed: "failed",
};

interface Options {
  label: string;
  /** Where what the guest writes goes. */
  folder: Folder;
  terminal: () => GuestTerminal;
  isRealSpeed?: () => boolean;
}

export class Runner {
  readonly state = signal<RunState>("off");
  readonly isBusy = computed(() => ["running", "waiting"].includes(this.state.value));
  /** There are some for as long as there is a guest. */
  readonly facts = signal<GuestFacts | undefined>(undefined);
  /** The guest while it is stopped, and as it was at the stop before. */
  readonly stop = signal<{ now: GuestState; before?: GuestState } | undefined>(undefined);
  /** What holds for the whole run. */
  readonly notes = signal<Message[]>([]);
  /** Why it has stopped, or has not started. */
  readonly outcome = signal<Message[]>([]);
  /** The breakpoints on instructions, which last until the page is closed. */
  readonly addresses = signal<number[]>([]);
  /** Where the memory view starts, as the user has typed it. */
  readonly watched = signal("SP");
  readonly speed = new Speedometer();
  readonly screen: Screen;

  readonly #options: Options;
  readonly #worker = new EngineWorker();
  #written: WrittenFiles;
  #generation = generation.peek();
  #tasks = Promise.resolve();
  #loop: Promise<unknown> = Promise.resolve();
  #lastStop?: GuestState;
  #isToRun = false;
  /** The guest has been given something since its last turn began. */
  #hasNews = false;
  #wake?: () => void;

  constructor(options: Options) {
    this.#options = options;
    this.#written = new WrittenFiles(options.folder);
    this.screen = new Screen(options.label);
    this.screen.onKeys = (keys) => void this.change((engine) => engine.typeAtGuest(keys));
    effect(() => void (this.screen.takesKeys = this.isBusy.value));
    const terminal = computed(options.terminal);
    terminal.subscribe((kind) => void this.change((engine) => engine.setGuestTerminal(kind)));
    const wanted = computed(() => [breakpoints.value, this.addresses.value]);
    wanted.subscribe(() => void this.change((engine) => this.#setBreakpoints(engine)));
    generation.subscribe(() => this.#abandon());
    // Nothing that it wrote would be kept.
    storageState.subscribe((state) => state === "elsewhere" && this.#abandon());
  }

  /** Ends any guest, and runs the one that `make` starts. */
  start(
    make: (engine: Engine, written: WrittenFiles) => Promise<GuestFacts>,
    isPaused = false,
  ): Promise<void> {
    return this.#queue(async () => {
      await this.#end("starting");
      this.screen.clear();
      this.notes.value = [];
      this.speed.megahertz.value = this.#lastStop = undefined;
      this.#written = new WrittenFiles(this.#options.folder);
      this.facts.value = await this.#call(async (engine) => {
        const facts = await make(engine, this.#written);
        await engine.setGuestTerminal(this.#options.terminal());
        await this.#setBreakpoints(engine);
        return facts;
      });
      if (isPaused) await this.#inspect("paused");
      else this.#run();
    });
  }

  /** Once it is done, all that the guest has written is in the project. */
  end(): Promise<void> {
    return this.#queue(() => this.#end("off"));
  }

  pause(): Promise<void> {
    return this.#queue(async () => {
      await this.#halt();
      if (!this.isBusy.peek()) return;
      await this.#save();
      await this.#inspect("paused");
    });
  }

  resume(motion: GuestMotion): Promise<void> {
    return this.#queue(async () => {
      // A step that is asked for during another follows it.
      await this.#halt();
      if (this.stop.peek()?.now.motions.includes(motion)) {
        await this.#call((engine) => engine.resumeGuest(motion));
        this.outcome.value = [];
      } else if (!this.isBusy.peek()) return;
      this.#run();
    });
  }

  /** Gives the guest something between two of its turns, if there is a guest. */
  change(work: (engine: Engine, written: WrittenFiles) => Promise<unknown>): Promise<void> {
    return this.#queue(async () => {
      if (!this.facts.peek()) return;
      await this.#call((engine) => work(engine, this.#written));
      this.#hasNews = true;
      this.#wake?.();
    });
  }

  /** Throws a `Failure` if the expression has no value. */
  readMemory(expression: string, length: number): Promise<GuestMemory> {
    return this.#call((engine) => engine.readGuestMemory(expression, length));
  }

  note(messages: Message[]): void {
    const old = this.notes.peek();
    const added = messages.filter(({ text }) => !old.some((each) => each.text === text));
    if (added.length > 0) this.notes.value = [...old, ...added].slice(-MOST_MESSAGES);
  }

  #queue(task: () => Promise<void>): Promise<void> {
    const asked = generation.peek();
    const run = async (): Promise<void> => {
      if (asked !== generation.peek()) return;
      this.#generation = asked;
      await task().catch((error: unknown) => this.#fail(error));
    };
    return (this.#tasks = this.#tasks.then(run));
  }

  async #call<T>(work: (engine: Engine) => Promise<T>): Promise<T> {
    if (this.#generation !== generation.peek()) throw new DOMException("", "AbortError");
    return this.#worker.call(work);
  }

  #fail(error: unknown): void {
    if (error instanceof DOMException && error.name === "AbortError") return;
    if (isFailure(error) && this.facts.peek()) {
      this.note(error.messages);
      return;
    }
    this.#isToRun = false;
    batch(() => {
      this.#showNoGuest(this.facts.peek() ? "failed" : "refused");
      this.outcome.value = messagesOf(error);
    });
  }

  #abandon(): void {
    this.#isToRun = false;
    this.#wake?.();
    this.#worker.stop();
    this.screen.clear();
    batch(() => {
      this.#showNoGuest("off");
      [this.notes.value, this.addresses.value] = [[], []];
      this.speed.megahertz.value = undefined;
    });
  }

  #showNoGuest(state: RunState): void {
    this.state.value = state;
    this.facts.value = this.stop.value = undefined;
    this.outcome.value = [];
  }

  async #end(next: RunState): Promise<void> {
    await this.#halt();
    if (this.facts.peek()) {
      await this.#save();
      await this.#call((engine) => engine.endGuest());
    }
    batch(() => this.#showNoGuest(next));
  }

  #setBreakpoints(engine: Engine): Promise<void> {
    const lines = breakpoints.value.map(({ file, line }): [string, number] => [file, line]);
    return engine.setGuestBreakpoints({ lines, addresses: this.addresses.value });
  }

  async #halt(): Promise<void> {
    this.#isToRun = false;
    this.#wake?.();
    await this.#loop;
  }

  #run(): void {
    this.#isToRun = true;
    this.#loop = this.#takeTurns().catch((error: unknown) => this.#fail(error));
  }

  async #takeTurns(): Promise<void> {
    let [savedAt, due, unshown] = [performance.now(), performance.now(), 0];
    this.speed.restart();
    while (this.#isToRun) {
      const isRealSpeed = this.#options.isRealSpeed?.() ?? false;
      this.#hasNews = false;
      const turn = await this.#call((engine) => engine.runGuest(isRealSpeed));
      const state = STATES[turn.status];
      // A prompt must not be seen before what led to it is kept.
      if (state !== "running" || performance.now() - savedAt > LONGEST_UNSAVED) {
        await this.#save();
        savedAt = performance.now();
      }
      const { length } = turn.output;
      unshown += length;
      const shown = length > 0 && this.screen.write(turn.output).then(() => (unshown -= length));
      if (state !== "running" && state !== "waiting") return this.#inspect(state, turn.messages);
      batch(() => {
        [this.state.value, this.stop.value] = [state, undefined];
        this.note(turn.messages);
      });
      if (shown && unshown > MOST_UNSHOWN) await this.#rest(shown, false);
      const lasts = turn.status === "waiting" ? Infinity : turn.milliseconds;
      due = Math.max(due, performance.now() - MOST_CAUGHT_UP) + lasts;
      if (lasts > 0) await this.#rest(due, state === "waiting");
      due = lasts > 0 ? Math.min(due, performance.now()) : performance.now();
      if (state === "running") this.speed.count(turn.cycles);
      else this.speed.restart();
    }
  }

  /** Waits for a time or a promise, but not past a halt. */
  async #rest(until: number | Promise<unknown>, endsAtNews: boolean): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    await new Promise<unknown>((resolve) => {
      this.#wake = () => (!this.#isToRun || (endsAtNews && this.#hasNews)) && resolve(undefined);
      this.#wake();
      if (typeof until !== "number") void until.then(resolve);
      else if (until < Infinity) timer = setTimeout(resolve, until - performance.now());
    });
    clearTimeout(timer);
  }

  async #save(): Promise<void> {
    this.note(this.#written.keep(await this.#call((engine) => engine.takeGuestChanges())));
  }

  async #inspect(state: RunState, outcome: Message[] = []): Promise<void> {
    const now = await this.#call((engine) => engine.inspectGuest());
    batch(() => {
      this.stop.value = { now, before: this.#lastStop };
      [this.state.value, this.outcome.value] = [state, outcome];
    });
    this.#lastStop = now;
  }
}
