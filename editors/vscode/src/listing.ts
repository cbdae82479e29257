import path from 'node:path';
import type { Entry, ListedSuite, ListedTest, NdjsonEvent, Place } from './events.js';
import { messagesOf, messageText } from './messages.js';

/** One row of the tree of tests. */
export interface TestNode {
  id: string;
  /** A `group` holds the cases of one method. It exists only in the editor, so testsfor does not know its id. */
  kind: 'file' | 'suite' | 'group' | 'test';
  label: string;
  /** Screen readers read this instead of the label, so it includes the name. */
  description?: string | undefined;
  /** Where it is written, relative to the project's root. */
  place: Place;
  tags: readonly string[];
  error?: string | undefined;
  children: TestNode[];
}

export function fileNode(file: string): TestNode {
  const label = path.posix.basename(file);
  return { id: file, kind: 'file', label, description: file, place: { file }, tags: [], children: [] };
}

export function nodeOf(info: Omit<ListedSuite, 'entries'> | ListedTest): TestNode {
  const node = { id: info.id, label: info.name, place: info.writtenAt ?? { file: info.file, line: info.line } };
  if ('kind' in info) return { ...node, kind: 'suite', tags: [], children: [] };
  return {
    ...node,
    kind: 'test',
    description: info.origin && `${info.origin}.${info.name}`,
    tags: info.tags,
    children: [],
  };
}

/** Builds the tree from the events of `testsfor list`. */
export class Listing {
  /** By the path from the project's root. */
  readonly files = new Map<string, TestNode>();
  /** The files that did not load, so that their tests are unknown. */
  readonly broken = new Set<string>();
  /** The failures that belong to no file or suite, such as one in a module of `--import`. */
  readonly errors: string[] = [];
  readonly #suites = new Map<string, TestNode>();

  add(event: NdjsonEvent): void {
    if (event.type === 'list:suite') this.#addSuite(event.suite);
    else if (event.type === 'list:test') this.#addTest(event.test);
    else if (event.type === 'late') {
      const { owner, entry } = event;
      if (owner?.file) addErrors(this.#suites.get(owner.id) ?? this.#file(owner.file), [entry]);
      else this.errors.push(...messagesOf([entry]).map(messageText));
    }
  }

  #file(file: string): TestNode {
    if (!this.files.has(file)) this.files.set(file, fileNode(file));
    return this.files.get(file)!;
  }

  #parentOf({ parent, file }: ListedSuite | ListedTest): TestNode {
    return this.#suites.get(parent ?? '') ?? this.#file(file);
  }

  #addSuite(suite: ListedSuite): void {
    const isFile = suite.kind === 'file';
    const node = isFile ? this.#file(suite.file) : nodeOf(suite);
    if (!isFile) this.#parentOf(suite).children.push(node);
    else if (suite.id === suite.file) this.broken.add(suite.file);
    this.#suites.set(suite.id, node);
    addErrors(node, suite.entries);
  }

  #addTest(test: ListedTest): void {
    const node = nodeOf(test);
    const parent = this.#parentOf(test);
    const suffix = ` [${test.case}]`;
    if (test.case === undefined || !test.name.endsWith(suffix)) return void parent.children.push(node);
    const label = test.name.slice(0, -suffix.length);
    const id = `cases of ${parent.id}.${label}`;
    if (!this.#suites.has(id)) {
      this.#suites.set(id, { ...node, id, kind: 'group', label, children: [] });
      parent.children.push(this.#suites.get(id)!);
    }
    this.#suites.get(id)!.children.push({ ...node, label: test.case, description: undefined });
  }
}

function addErrors(node: TestNode, entries: readonly Entry[]): void {
  if (entries.length > 0) node.error = [node.error ?? [], messagesOf(entries).map(messageText)].flat().join('\n');
}

/** The files that a node and all in it are written in. */
export function sourcesOf(node: TestNode, sources = new Set<string>()): Set<string> {
  sources.add(node.place.file);
  for (const child of node.children) sourcesOf(child, sources);
  return sources;
}
