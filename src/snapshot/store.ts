import path from 'node:path';
import { failureAt, failureFromError, isUserError } from '../assert/failure.js';
import { currentContext } from '../load/context.js';
import { statOf, writeWhole } from '../load/files.js';
import { safely } from '../model/errors.js';
import { groupBy } from '../model/groups.js';
import { realFs } from '../model/real-fs.js';
import type { Failure, NodeInfo } from '../model/result.js';
import type { FileSnapshot, InlineSnapshot, SnapshotEvent } from '../model/snapshot.js';
import { InlineSource } from './inline-source.js';
import { withLock } from './lock.js';
import { SnapshotFile, snapshotFileOf } from './snapshot-file.js';

const { rmdirSync, rmSync } = realFs;

type Owned<Use> = Use & { owner: NodeInfo | undefined };

/** What storing a run's snapshots did. */
export interface Saved {
  written: number;
  removed: number;
  /** The keys that no test used and that are still there, by snapshot file. */
  obsolete: Map<string, string[]>;
  failures: { owner: NodeInfo | undefined; failure: Failure }[];
}

/** Collects the snapshots of a run from all its processes, and writes each file once, at the end. */
export class SnapshotStore {
  readonly #byOwner = new Map<string | undefined, SnapshotEvent>();
  /** The test files in which a test skipped a part of itself. */
  readonly #partial = new Set<string>();
  readonly #saved: Saved = { written: 0, removed: 0, obsolete: new Map(), failures: [] };

  /** A retry takes the place of the try before it. */
  add(event: SnapshotEvent): void {
    if (!event.isPartial) this.#byOwner.set(event.owner?.id, event);
    else if (event.owner) this.#partial.add(currentContext().absolute(event.owner.file));
  }

  /**
   * Writes what is new. `completeFiles` are the test files whose tests all ran and passed: only there is an unused
   * snapshot known to be obsolete.
   */
  save(completeFiles: readonly string[] = [], removesObsolete = false): Saved {
    const uses = [...this.#byOwner.values()].flatMap(({ owner, uses: own }) => own.map((use) => ({ ...use, owner })));
    const inFiles = groupBy(
      uses.filter((use) => 'key' in use),
      ({ file }) => file,
    );
    const complete = new Set(completeFiles.filter((file) => !this.#partial.has(file)).map(snapshotFileOf));
    for (const file of complete) {
      if (inFiles.has(file) || !statOf(file)) continue;
      // A file that no test reads may be another tool's, so only an update fails if it cannot be read.
      if (removesObsolete) inFiles.set(file, []);
      else safely(() => this.#saveFile(file, [], true, false));
    }
    for (const [file, used] of inFiles)
      this.#tryToWrite(file, used, () => this.#saveFile(file, used, complete.has(file), removesObsolete));
    const inline = uses.filter((use) => 'call' in use);
    for (const [file, used] of groupBy(inline, (use) => use.file))
      this.#tryToWrite(file, used, () => this.#saveInline(file, used));
    return this.#saved;
  }

  #tryToWrite(file: string, uses: readonly Owned<FileSnapshot | InlineSnapshot>[], write: () => void): void {
    try {
      write();
    } catch (error) {
      const name = currentContext().relative(file);
      const cause = (error as NodeJS.ErrnoException).code ?? (error as Error).message;
      const failure = isUserError(error)
        ? failureFromError(error)
        : failureAt(
            `Cannot write the snapshots in ${name} (${cause}). Make it and its folder writable, and run again.`,
          );
      const writer = uses.find((use) => ('key' in use ? use.newText !== undefined : use.isNew));
      this.#saved.failures.push({ owner: writer?.owner, failure });
    }
  }

  /** Fails each test that has the key of an earlier one, as `it('a: b')` and the snapshot `b` of `it('a')` do. */
  #withoutSharedKeys(uses: readonly Owned<FileSnapshot>[]): FileSnapshot[] {
    return [...groupBy(uses, ({ key }) => key).values()].flatMap(([first, ...others]) => {
      for (const { key, owner } of others) {
        const message = `The snapshot key '${key}' also belongs to '${first!.owner?.fullName ?? 'top level'}', so nothing was written for it. Rename a test or a snapshot.`;
        this.#saved.failures.push({ owner, failure: failureAt(message) });
      }
      return others.length === 0 ? [first!] : [];
    });
  }

  #saveFile(file: string, uses: readonly Owned<FileSnapshot>[], isComplete: boolean, removesObsolete: boolean): void {
    const changes = this.#withoutSharedKeys(uses).filter(({ newText }) => newText !== undefined);
    const used = new Set(uses.map(({ key }) => key));
    const obsoleteIn = ({ entries, isForeign }: SnapshotFile): string[] =>
      isComplete && !isForeign ? [...entries.keys()].filter((key) => !used.has(key)) : [];
    const obsolete = isComplete ? obsoleteIn(new SnapshotFile(file)) : [];
    if (obsolete.length > 0 && !removesObsolete) this.#saved.obsolete.set(file, obsolete);
    const removals = removesObsolete ? obsolete : [];
    if (changes.length + removals.length === 0) return;
    withLock(file, () => {
      // Read again, since another run may have added to it.
      const stored = new SnapshotFile(file);
      for (const { key, newText } of changes) stored.entries.set(key, newText!);
      for (const key of removals) stored.entries.delete(key);
      if (stored.entries.size > 0) writeWhole(file, stored.toString());
      else rmSync(file, { force: true });
    });
    // This removes the folder only if it is empty.
    if (removals.length > 0) safely(() => rmdirSync(path.dirname(file)));
    this.#saved.written += changes.length;
    this.#saved.removed += removals.length;
  }

  #saveInline(file: string, uses: readonly Owned<InlineSnapshot>[]): void {
    const changes = [...groupBy(uses, ({ call }) => call.index).values()].flatMap((runs) => {
      const change = runs.find(({ isNew }) => isNew);
      const rival = change && runs.find(({ text }) => text !== change.text);
      if (!rival) return change ?? [];
      const message =
        'This inline snapshot got different values, so it was not written. Use snapshotOk, which keeps one for each test.';
      this.#saved.failures.push({ owner: rival.owner, failure: failureAt(message, { file, line: rival.line }) });
      return [];
    });
    if (changes.length === 0) return;
    withLock(file, () => writeWhole(file, new InlineSource(file).with(changes)));
    this.#saved.written += changes.length;
  }
}
