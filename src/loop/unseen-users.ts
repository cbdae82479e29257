import { folderOf, isSource, statOf } from '../load/files.js';
import { manifestOver } from '../load/resolve/manifest.js';
import { relativeToRoot } from '../load/root.js';
import { safely } from '../model/errors.js';
import type { Reach } from './reach.js';
import { SourceGraph, type SourceNode } from './source-graph.js';
import type { UsageRecord } from './usage-record.js';

const mayOpenFiles = ({ reads, runsUnnamed, packages }: SourceNode): boolean =>
  reads || runsUnnamed || packages.size > 0;

/** Finds what may use a changed file though no import leads there: by reading it, through a package, or built from it. */
export class UnseenUsers {
  /** The test files that could open a changed file, where no earlier run shows whether they do. `of` adds to it. */
  readonly unrecorded = new Set<string>();
  readonly #outdated: ReadonlySet<string>;
  /** What the modules that a package has loaded lead to. */
  readonly #behindPackages: SourceGraph;

  /** `built` are the files of the graph that git ignores. */
  constructor(
    private readonly reach: Reach,
    private readonly record: UsageRecord,
    private readonly built: readonly string[],
  ) {
    this.#outdated = this.#testsWithoutRecord();
    this.#behindPackages = new SourceGraph(record.used.filter((file) => isSource(file) && statOf(file)?.isFile()));
  }

  /** `isImportable` is false for a document or a test file, which a package or a build is not expected to take. */
  of(file: string, isImportable: boolean): string[] {
    const { graph } = this.reach;
    const users = graph.where(({ readsUntraced }) => readsUntraced && isImportable);
    if (isImportable) users.push(...this.#builtFrom(file));
    if (this.record.wasUsed(file) || this.#isBehindPackage(file, isImportable))
      return [...users, ...graph.where(mayOpenFiles)];
    const suspects = this.reach.testsFrom(graph.where(isImportable ? mayOpenFiles : ({ reads }) => reads));
    // Only a run shows which set-up modules another runner loads.
    const isAnySuspect = !suspects || (isImportable && this.reach.hasForeignTests);
    const unsure = [...(isAnySuspect ? this.reach.tests : suspects)].filter((test) => this.#outdated.has(test));
    for (const test of unsure) this.unrecorded.add(test);
    return users;
  }

  #isBehindPackage(file: string, isImportable: boolean): boolean {
    const graph = this.#behindPackages;
    return graph.has(file) || (isImportable && graph.where(({ runsUnnamed }) => runsUnnamed).length > 0);
  }

  /** Any build may have taken the file in. So may a copy of its package in `node_modules`. */
  #builtFrom(file: string): string[] {
    const { graph } = this.reach;
    const name = safely(() => manifestOver(folderOf(file))?.name);
    const importers = graph.where(({ packages }) => name !== undefined && packages.has(name));
    // A child process can read any file, and what it does is not traced.
    return [...this.built, ...importers, ...(isSource(file) ? [] : this.reach.runners)];
  }

  /** The test files that have not passed since they, or something that they lead to, last changed. */
  #testsWithoutRecord(): Set<string> {
    const { graph, tests, shared, lockFiles } = this.reach;
    const times = this.record.passTimes();
    if (times.size === 0) return new Set(tests);
    const changedAt = new Map<string, number>();
    const files = [...new Set([...graph.nodes.keys(), ...graph.used, ...shared, ...lockFiles])];
    const stamped = files.map((file) => ({ file, time: statOf(file)?.ctimeMs ?? 0 })).sort((a, b) => b.time - a.time);
    for (const { file, time } of stamped)
      for (const reached of graph.withImporters([file], changedAt)) changedAt.set(reached, time);
    const forAll = Math.max(0, ...[...shared, ...lockFiles].map((file) => changedAt.get(file)!));
    const isCurrent = (test: string): boolean =>
      (times.get(relativeToRoot(test)) ?? 0) > Math.max(forAll, changedAt.get(test)!);
    return new Set([...tests].filter((test) => !isCurrent(test)));
  }
}
