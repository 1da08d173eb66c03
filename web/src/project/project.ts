// All that the user has: three folders of files, and settings. Each change is stored at once.

import { batch, computed, type ReadonlySignal, signal } from "@preact/signals";
import { array, type GenericSchema, safeParse, string, tuple } from "valibot";
import type { NamedFile } from "#engine";
import { type Files, write } from "./storage";

export const SETTINGS_FILE = "project.json";
/** The version of the layout, in the browser's store and in a project file alike. */
export const VERSION = 1;

/** Files in the order of their names, which are found in any letter case. */
export class Folder {
  readonly #files = signal<readonly NamedFile[]>([]);
  readonly files: ReadonlySignal<readonly NamedFile[]> = this.#files;

  constructor(readonly prefix: string) {}

  get(name: string): NamedFile | undefined {
    return this.files.value.find((file) => isSameName(file.name, name));
  }

  /** Whether the name is taken by other bytes, which `put` would lose. */
  hasOther(name: string, bytes: Uint8Array): boolean {
    return !isSameBytes(this.get(name)?.bytes ?? bytes, bytes);
  }

  /** Replaces any file of that name. The bytes must not be changed afterwards. */
  put(name: string, bytes: Uint8Array): void {
    batch(() => {
      this.remove(name);
      this.#setFiles([...this.files.peek(), { name, bytes }]);
      write(this.prefix + name, bytes);
    });
  }

  /** Replaces nothing: other bytes under a name that is taken get a number. Returns the name. */
  add(name: string, bytes: Uint8Array): string {
    const [, stem = "", extension = ""] = /^(.*?)(\.[^.]*)?$/s.exec(name) ?? [];
    for (let number = 1; ; number++) {
      const free = number === 1 ? name : `${stem}-${number}${extension}`;
      const taken = this.get(free);
      if (!taken) this.put(free, bytes);
      if (!taken || isSameBytes(taken.bytes, bytes)) return taken?.name ?? free;
    }
  }

  remove(name: string): void {
    const gone = this.files.peek().find((file) => isSameName(file.name, name));
    if (!gone) return;
    this.#files.value = this.files.peek().filter((file) => file !== gone);
    write(this.prefix + gone.name, null);
  }

  /** Takes its own files from a whole project's, and stores nothing. */
  show(all: Files): void {
    const own = [...all].filter(([path]) => path.startsWith(this.prefix));
    const files = own.map(([path, bytes]) => ({ name: path.slice(this.prefix.length), bytes }));
    this.#setFiles(files);
  }

  #setFiles(files: NamedFile[]): void {
    this.#files.value = files.sort((one, other) => one.name.localeCompare(other.name, "en"));
  }
}

/** Sources and libraries. They are also drive A of a program that is run. */
export const sources = new Folder("sources/");
/** Disk images and archives, dropped in or built. */
export const disks = new Folder("disks/");
/** What else has been dropped in for a build: systems, and files for the disk. */
export const inputs = new Folder("inputs/");
export const FOLDERS = [sources, disks, inputs];

type Settings = Record<string, unknown>;
const settings = signal<Settings>({});

/** A value that is kept with the project. A component that reads it follows its changes. */
export interface Setting<T> {
  value: T;
}

/**
 * Its name and its shape are part of the project file's format. A stored value of another shape,
 * as from a file edited by hand, gives `initial`.
 */
export function setting<T>(
  name: string,
  shape: GenericSchema<unknown, T>,
  initial: NoInfer<T>,
): Setting<T> {
  const stored = computed(() => settings.value[name]);
  const current = computed(() => {
    const read = safeParse(shape, stored.value);
    return stored.value !== undefined && read.success ? read.output : initial;
  });
  return {
    get value(): T {
      return current.value;
    },
    set value(value: T) {
      settings.value = { ...settings.peek(), [name]: value };
      write(SETTINGS_FILE, settingsFile());
    },
  };
}

/** A setting's getter and setter, by a disk's name. Setting no value forgets the disk. */
export function settingOfEachDisk<T>(
  name: string,
  shape: GenericSchema<unknown, T>,
  initial: NoInfer<T>,
): [(disk: string) => T, (disk: string, value?: T) => void] {
  const all = setting<[string, T][]>(name, array(tuple([string(), shape])), []);
  const set = (disk: string, value?: T): void => {
    const others = all.value.filter(([other]) => other !== disk);
    all.value = value === undefined ? others : [...others, [disk, value]];
  };
  return [(disk) => new Map(all.value).get(disk) ?? initial, set];
}

/** Rises when another project takes this one's place. Whatever runs must then stop. */
export const generation = signal(0);

/** The project as files, with its settings among them. */
export function allFiles(): Files {
  const files = FOLDERS.flatMap(({ prefix, files }) =>
    files.peek().map(({ name, bytes }) => [prefix + name, bytes] as const),
  );
  return new Map([[SETTINGS_FILE, settingsFile()], ...files]);
}

/** Shows a project that is stored already. It throws, with nothing changed, if it is not one. */
export function show(files: Files): void {
  const read = readSettings(files.get(SETTINGS_FILE));
  batch(() => {
    settings.value = read;
    for (const folder of FOLDERS) folder.show(files);
    generation.value = generation.peek() + 1;
  });
}

/** Shows and stores another project in place of this one. */
export function replace(files: Files): void {
  const old = allFiles();
  show(files);
  for (const path of old.keys()) write(path, null);
  for (const [path, bytes] of allFiles()) write(path, bytes);
}

export function settingsFile(of: Settings = settings.peek()): Uint8Array {
  return new TextEncoder().encode(JSON.stringify({ version: VERSION, settings: of }, null, 2));
}

export function readSettings(file: Uint8Array | undefined): Settings {
  if (!file) throw new Error(`it has no ${SETTINGS_FILE}`);
  let parsed: unknown;
  try {
    parsed = JSON.parse(new TextDecoder().decode(file));
  } catch (cause) {
    throw new Error(`its ${SETTINGS_FILE} is not JSON: ${(cause as Error).message}`, { cause });
  }
  const { version, settings } = Object(parsed) as Settings;
  if (typeof version !== "number") throw new Error(`its ${SETTINGS_FILE} has no version`);
  if (version !== VERSION) throw new Error(`it is of version ${version}, and needs a later page`);
  return Object(settings) as Settings;
}

function isSameName(one: string, other: string): boolean {
  return one.toUpperCase() === other.toUpperCase();
}

export function isSameBytes(one: Uint8Array, other: Uint8Array): boolean {
  return one.length === other.length && one.every((byte, at) => byte === other[at]);
}
