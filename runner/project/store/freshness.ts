import { existsSync } from "node:fs";
import path from "node:path";
import type { Scope } from "../../contract/requests.ts";
import { manifestSchema, type Input, type Manifest } from "../../contract/stored.ts";
import { children, readJson } from "./files.ts";
import { ABSENT, codeFingerprint, filesUnder, listingFingerprint } from "./fingerprints.ts";
import { packagesIn, type Packages } from "./packages.ts";

/** `unknown`: nothing on this machine has changed, but there are inputs that only Spark can check. */
export type Validity = "fresh" | "stale" | "unknown";

export interface FoundEntry {
  folder: string;
  manifest: Manifest;
  validity: Exclude<Validity, "stale">;
}

/** Judges a local store's entries as the driver would, without starting it. Answers are remembered. */
export class Freshness {
  private readonly entries = new Map<string, Promise<FoundEntry | undefined>>();
  private readonly fingerprints = new Map<string, Promise<string>>();
  private readonly packages = new Map<string, Promise<Packages>>();

  /** `runsHere` is false where the driver has libraries of its own, as in a container. */
  constructor(
    private readonly scope: Pick<Scope, "root" | "store" | "settings" | "datasets">,
    private readonly runsHere: boolean,
  ) {}

  /** The newest entry of `kind/name` that is not stale. Await each call before the next. */
  find(key: string): Promise<FoundEntry | undefined> {
    let found = this.entries.get(key);
    if (!found) {
      // Entries that once read each other must not send the check round in circles.
      this.entries.set(key, Promise.resolve(undefined));
      found = this.search(key).then((entry) => {
        this.entries.set(key, Promise.resolve(entry));
        return entry;
      });
    }
    return found;
  }

  async check(inputs: readonly Input[]): Promise<Validity> {
    if (this.runsHere && !(await this.hasPackages(inputs))) return "stale";
    let overall: Validity = "fresh";
    for (const input of inputs) {
      const validity = await this.checkOne(input);
      if (validity === "stale") return validity;
      if (validity === "unknown") overall = validity;
    }
    return overall;
  }

  private async search(key: string): Promise<FoundEntry | undefined> {
    const parent = path.join(this.scope.store, "entries", key);
    for (const id of (await children(parent)).reverse()) {
      const folder = path.join(parent, id);
      const manifest = await readJson(path.join(folder, "manifest.json"), manifestSchema);
      if (!manifest) continue;
      const validity = await this.check(manifest.inputs);
      if (validity !== "stale" && (await isWhole(folder, manifest))) return { folder, manifest, validity };
    }
    return undefined;
  }

  private async hasPackages(inputs: readonly Input[]): Promise<boolean> {
    const listed = inputs.find(({ kind }) => kind === "libraries");
    if (!listed) return true;
    const looking = this.packages.get(listed.name) ?? packagesIn(listed.name);
    this.packages.set(listed.name, looking);
    const packages = await looking;
    const sensed = inputs.filter(({ kind }) => kind === "library");
    return (
      packages.stillHas(listed.fingerprint) &&
      sensed.every((it) => packages.presence(it.name) === it.fingerprint)
    );
  }

  private async checkOne({ kind, name, fingerprint }: Input): Promise<Validity> {
    if (kind === "remote") return "unknown";
    if (kind === "snapshot") {
      const source = this.scope.datasets[name];
      // The dataset's setting covers a commit that the runner can see, and a database's copy is an entry.
      return source?.table?.known || source?.format === "jdbc" ? "fresh" : "unknown";
    }
    if (kind === "libraries" || kind === "library") return "fresh";
    // An editable library that only the container has.
    if (kind === "code" && !this.runsHere && path.isAbsolute(name) && !existsSync(name)) return "fresh";
    if (kind === "entry") {
      const entry = await this.find(name);
      return entry?.manifest.fingerprint === fingerprint ? entry.validity : "stale";
    }
    if (kind === "aspect") {
      const [, key = "", aspect = ""] = /^([^#]*)#(.*)/s.exec(name) ?? [];
      const entry = await this.find(key);
      return entry && (entry.manifest.aspects[aspect] ?? ABSENT) === fingerprint ? entry.validity : "stale";
    }
    const key = `${kind}:${name}`;
    const current = this.fingerprints.get(key) ?? this.measure(kind, name);
    this.fingerprints.set(key, current);
    return (await current) === fingerprint ? "fresh" : "stale";
  }

  private async measure(kind: "setting" | "code" | "file", name: string): Promise<string> {
    if (kind === "setting") return this.scope.settings[name] ?? ABSENT;
    const location = path.resolve(this.scope.root, name);
    return kind === "code" ? codeFingerprint(location) : listingFingerprint(location);
  }
}

async function isWhole(folder: string, { files }: Manifest): Promise<boolean> {
  const present = (await filesUnder(folder)).filter(({ name }) => name.endsWith(".parquet"));
  return (
    present.length === Object.keys(files).length && present.every(({ name, size }) => files[name] === size)
  );
}
