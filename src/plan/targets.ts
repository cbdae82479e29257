import path from 'node:path';
import { activeProject, relativeToRoot } from '../load/root.js';
import { UsageError } from '../model/errors.js';
import { addToGroup } from '../model/groups.js';
import { nearest } from '../model/nearest.js';
import type { Suite, Test } from '../model/suite.js';
import { isTestFile, SOURCE_FILE } from '../model/test-files.js';
import { nearestPath, testFilesIn } from './discover.js';
import { namesOf, NameTarget, spellingsOf } from './name-target.js';
import { casesFrom, contains, instancesFrom, pathTarget, writtenAt, type PathTarget } from './path-target.js';
import { scan, textOf } from './scan.js';

type Node = Suite | Test;

/** A top-level suite, with the absolute path of its test file. */
export interface FileSuite {
  file: string;
  suite: Suite;
}

/** A name and a path may be spelled alike, so a target is tried as both. */
interface Target {
  given: string;
  name: NameTarget;
  path: PathTarget | undefined;
  /** The test files at its path. */
  files: readonly string[];
  /** The files whose text seems to declare what it names. */
  likelyFiles: string[];
  found: boolean;
}

function testFilesAt(target: PathTarget | undefined, known: readonly string[]): readonly string[] {
  if (!target) return [];
  const inside = known.filter((file) => contains(target, file));
  if (inside.length > 0) return inside;
  if (target.isFolder) return testFilesIn(target.path);
  const isTests =
    isTestFile(relativeToRoot(target.path)) ||
    (SOURCE_FILE.test(target.path) && scan(textOf(target.path)).names.length > 0);
  return isTests ? [target.path] : [];
}

function mayNameInstanceOf({ name, path: place, files }: Target, suite: Suite): boolean {
  return place ? files.length === 0 : name.text.includes('[') && name.startsAt(suite.name);
}

/** The commands of other runners, which testsfor would take for targets. */
const COMMANDS = new Map([
  ['run', 'There is no such command: testsfor alone runs the tests.'],
  ['test', 'There is no such command: testsfor alone runs the tests.'],
  ['watch', 'Use --watch.'],
  ['coverage', 'Use --coverage.'],
  ['help', 'Use --help.'],
  ['version', 'Use --version.'],
]);

/** What the user asked for by name or by path. With no targets, that is everything. */
export class Targets {
  readonly #all: Target[];
  readonly #known: readonly string[];
  readonly #tags = new Set<string>();
  readonly #chosen = new Set<Node>();
  /** The full name for each spelling that was seen, for "Did you mean". */
  readonly #seen = new Map<string, string>();

  constructor(given: readonly string[], known: readonly string[], cwd: string) {
    this.#known = known;
    this.#all = [...new Set(given)].map((text) => {
      const place = pathTarget(text, cwd);
      return {
        given: text,
        name: new NameTarget(text),
        path: place,
        files: testFilesAt(place, known),
        likelyFiles: [],
        found: false,
      };
    });
    const named = this.#all.filter(({ given: text, files }) => files.length === 0 || !/[\\/.]/.test(text));
    for (const file of named.length > 0 ? known : []) {
      // The suite of a file of `--compat` is named after the file.
      for (const { name, likelyFiles } of activeProject().suiteSource?.files.has(file) ? named : [])
        if (name.startsAt(relativeToRoot(file))) likelyFiles.push(file);
      const text = textOf(file);
      if (!named.some(({ name, path: place }) => place || name.mayBeIn(text))) continue;
      const { names, hasComputedNames } = scan(text);
      for (const { name, path: place, files, likelyFiles } of named) {
        const isLikely = names.some((one) => name.startsAt(one)) || (hasComputedNames && name.isPattern);
        const takesData = files.length === 0 ? /\b(?:instances|dataFiles)\b/ : /\binstances\b/;
        if (isLikely || (place && takesData.test(text))) likelyFiles.push(file);
      }
    }
  }

  get isEverything(): boolean {
    return this.#all.length === 0;
  }

  /** Whether the targets choose files, and not tests in them. */
  get areWholeFiles(): boolean {
    return this.#all.every(
      ({ files, likelyFiles, path: place }) =>
        files.length > 0 && likelyFiles.length === 0 && place!.line === undefined,
    );
  }

  /** Takes the targets that choose one of these files as found, though this process has not loaded it. */
  markFound(files: ReadonlySet<string>): void {
    for (const target of this.#all) target.found ||= target.files.some((file) => files.has(file));
  }

  /** The files to load first. The others are needed only if some target is then not found. */
  get likelyFiles(): string[] {
    return [...new Set(this.#all.flatMap(({ files, likelyFiles }) => [...files, ...likelyFiles]))].sort();
  }

  /** Whether some target is in no file's text, so that only loading them all can find it. */
  get hasUnplaced(): boolean {
    return this.#all.some(({ files, likelyFiles }) => files.length + likelyFiles.length === 0);
  }

  /** The targets that have matched nothing so far. */
  get unmatched(): string[] {
    return this.#all.flatMap(({ found, given }) => (found ? [] : given));
  }

  /** Whether a target is the file of a role or base class, whose tests may run in any file. */
  get needsEveryFile(): boolean {
    return this.#all.some(
      ({ path: place, files }) => place && files.length === 0 && /\bclass\b|\bit\(/.test(textOf(place.path)),
    );
  }

  /** Records which of these suites and their tests the targets select. */
  findIn(suites: readonly FileSuite[]): void {
    if (this.isEverything) return;
    for (const target of this.#all) {
      if (!target.path) continue;
      const own = suites.filter(({ file }) => target.files.includes(file)).map(({ suite }) => suite);
      const isWhole = target.files.length > 0 && target.path.line === undefined;
      const inOwn = isWhole ? own : writtenAt(target.path, own);
      const all = suites.map(({ suite }) => suite);
      this.#choose(target, inOwn.length > 0 ? inOwn : writtenAt(target.path, all));
      if (!isWhole) for (const suite of all) this.#choose(target, casesFrom(target.path, suite));
    }
    this.#findByName(suites.flatMap(({ suite }) => this.#spell(suite, undefined, suite.kind !== 'class')));
  }

  /** Whether some of a class's instances might be asked for, though neither the class nor one of its tests is. */
  mayWantInstancesOf(suite: Suite): boolean {
    return this.#all.some((target) => mayNameInstanceOf(target, suite));
  }

  /** Selects a class whose instances failed to load, if a target may name one of them. */
  selectInPlaceOfInstances(suite: Suite): void {
    for (const target of this.#all)
      if (!target.found && mayNameInstanceOf(target, suite)) this.#choose(target, [suite]);
  }

  /** Records which instances of a class are selected. The result tells whether a node in one of them is. */
  findInInstances(suite: Suite, instances: readonly Suite[]): (instance: Suite, node: Node) => boolean {
    const chosenTests = new Map<Node, Set<Node>>();
    const spellings = spellingsOf(suite, undefined);
    for (const target of this.#all) {
      if (target.path) this.#choose(target, instancesFrom(target.path, instances));
      if (!target.name.startsAt(suite.name) || !target.name.text.includes('[')) continue;
      const isExact = (instance: Suite): boolean =>
        this.#spell(instance, spellings, false).some(([spelling]) => target.name.equals(spelling));
      if (target.name.isPattern && instances.some(isExact)) target.name.takeLiterally();
      for (const instance of instances) {
        const matched = this.#spell(instance, spellings, false).filter(([spelling]) => target.name.matches(spelling));
        for (const [, node] of matched) chosenTests.set(instance, (chosenTests.get(instance) ?? new Set()).add(node));
        target.found ||= matched.length > 0;
      }
    }
    return (instance, node) => chosenTests.get(instance)?.has(node) ?? false;
  }

  has(node: Node): boolean {
    return this.isEverything || this.#chosen.has(node);
  }

  /** The error for the first target that matched nothing. One that may be in an `unseen` file is left out. */
  firstUnmatched(unseen: ReadonlySet<string>, cwd: string): UsageError | undefined {
    const target = this.#all.find(
      ({ found, files, likelyFiles }) => !found && ![...files, ...likelyFiles].some((file) => unseen.has(file)),
    );
    return target && new UsageError(`No test matches '${target.given}'.${this.#adviceOn(target, cwd)}`);
  }

  #adviceOn({ given, name, path: place }: Target, cwd: string): string {
    if (place?.line !== undefined) return ` Line ${place.line} is not in a test, a class or a block.`;
    if (place)
      return ` That ${place.isFolder ? 'folder' : 'file'} holds no TestsFor class, describe block or data for one.`;
    if (/^--?[a-z]/i.test(given))
      return ' A flag goes before --. In a runner script, runCli reads flags and runTests does not.';
    if (COMMANDS.has(given)) return ` ${COMMANDS.get(given)}`;
    if (this.#tags.has(given))
      return ` That is a tag: put --tags or --exclude-tags before it. After npm test, put -- before the flags.`;
    const file = this.#known.find((one) => [path.basename(one), path.parse(one).name].includes(given));
    if (file) return ` Did you mean ${path.relative(cwd, file)}?`;
    const better =
      this.#seen.get(name.text.replace(/(?<=\.)(?=[^.]*$)/, 'test_')) ??
      this.#seen.get(nearest(name.text, this.#seen.keys()) ?? '');
    if (better) return ` Did you mean ${better}?`;
    if (/[\\/]|\.[mc]?[jt]sx?(?::|$)/.test(given))
      return ` There is no such file or folder.${nearestPath(path.resolve(cwd, given))}`;
    return ` 'testsfor list' prints every test.`;
  }

  #choose(target: Target, nodes: readonly Node[]): void {
    for (const node of nodes) this.#chosen.add(node);
    target.found ||= nodes.length > 0;
  }

  /** A node and its descendants, under every spelling. A node in a block also matches by its name alone. */
  #spell(node: Node, parents: readonly string[] | undefined, isBare: boolean): [string, Node][] {
    const spellings = spellingsOf(node, parents);
    if (isBare && parents) spellings.push(...namesOf(node));
    for (const spelling of spellings) this.#seen.set(spelling, spellings[0]!);
    if (node.kind === 'test') for (const tag of node.tags) this.#tags.add(tag);
    const inside = node.kind === 'test' ? [] : node.children.flatMap((child) => this.#spell(child, spellings, isBare));
    return [...spellings.map((spelling): [string, Node] => [spelling, node]), ...inside];
  }

  #findByName(spelled: readonly [string, Node][]): void {
    const bySpelling = new Map<string, Node[]>();
    for (const [spelling, node] of spelled) addToGroup(bySpelling, spelling, node);
    for (const target of this.#all) {
      const { name } = target;
      const exact = bySpelling.get(name.given) ?? bySpelling.get(name.text);
      if (exact) name.takeLiterally();
      const matched = name.isPattern
        ? spelled.filter(([spelling]) => name.matches(spelling)).map(([, node]) => node)
        : [];
      this.#choose(target, exact ?? matched);
    }
  }
}
