import type { Scope } from '../assert/scope.js';
import type { SnapshotUse } from '../model/snapshot.js';
import { SnapshotStore } from './store.js';

/** The snapshots that one try of a test, or the hooks of one suite, have taken. */
export class TakenSnapshots {
  readonly #taken: { label: string | undefined; use?: SnapshotUse }[] = [];
  readonly #counts = new Map<string | undefined, number>();

  /** The record of a test or suite. Its snapshots are handed on to be stored when that ends. */
  static of(scope: Scope): TakenSnapshots {
    if (scope.snapshots) return scope.snapshots as TakenSnapshots;
    const taken = (scope.snapshots = new TakenSnapshots());
    scope.restores.push(() => taken.#handOn(scope));
    return taken;
  }

  get count(): number {
    return this.#taken.length;
  }

  /** Starts a snapshot. `number` counts those with this label from 1, and `keep` says what became of it. */
  next(label?: string): { number: number; keep(use: SnapshotUse): void } {
    const snapshot: { label: string | undefined; use?: SnapshotUse } = { label };
    this.#taken.push(snapshot);
    return { number: this.#add(label, 1), keep: (use) => void (snapshot.use = use) };
  }

  /** Forgets all but the first `count`, so that code which is tried again gets the same numbers. */
  rewind(count: number): void {
    for (const { label } of this.#taken.splice(count)) this.#add(label, -1);
  }

  #add(label: string | undefined, step: number): number {
    const count = (this.#counts.get(label) ?? 0) + step;
    this.#counts.set(label, count);
    return count;
  }

  #handOn(scope: Scope): void {
    const event = { type: 'snapshots', owner: scope.owner, uses: this.#taken.flatMap(({ use }) => use ?? []) } as const;
    if (scope.host.snapshots) return scope.host.snapshots.emit(event);
    // A plain script has no run whose end could store them.
    const store = new SnapshotStore();
    store.add(event);
    for (const { failure } of store.save().failures) scope.record({ kind: 'error', failure });
  }
}
