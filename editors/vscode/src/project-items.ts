import path from 'node:path';
import * as vscode from 'vscode';
import type { Place } from './events.js';
import { fileNode, type Listing, type TestNode } from './listing.js';

// VS Code reads `$(name)` in a label as an icon.
const labelOf = (text: string): string => text.replace(/\s+/g, ' ').replaceAll('$(', '\\$(').trim() || '(no name)';

// An error is a row inside its item, so a collapsed item would look healthy without the mark.
function describe(item: vscode.TestItem, description: string | undefined, error: string | undefined): void {
  item.error = error;
  item.description = error === undefined ? description : `⚠ ${error.split('\n', 1)[0]}`;
}

/** The items of one project in the Testing view. They are reused, so that they keep their results and stay expanded. */
export class ProjectItems {
  readonly root: vscode.TestItem;
  readonly #items = new Map<string, vscode.TestItem>();
  readonly #nodes = new WeakMap<vscode.TestItem, TestNode>();
  readonly #uris = new Map<string, vscode.Uri>();

  constructor(
    private readonly controller: vscode.TestController,
    private readonly folder: vscode.Uri,
  ) {
    this.root = controller.createTestItem(folder.toString(), labelOf(path.basename(folder.fsPath)), folder);
  }

  /** Shows or clears an error of the whole project. */
  setError(error: string | undefined): void {
    const folder = vscode.workspace.asRelativePath(this.folder);
    describe(this.root, !path.isAbsolute(folder) && folder.includes('/') ? folder : undefined, error);
  }

  get(id: string): vscode.TestItem | undefined {
    return this.#items.get(id);
  }

  nodeOf(item: vscode.TestItem): TestNode | undefined {
    return this.#nodes.get(item);
  }

  filesWithErrors(): string[] {
    return [...this.root.children].flatMap(([, item]) => (item.error ? this.nodeOf(item)!.id : []));
  }

  uriOf(file: string): vscode.Uri {
    if (!this.#uris.has(file)) this.#uris.set(file, vscode.Uri.file(path.resolve(this.folder.fsPath, file)));
    return this.#uris.get(file)!;
  }

  locationOf({ file, line = 1, column = 1 }: Place): vscode.Location {
    return new vscode.Location(this.uriOf(file), new vscode.Position(Math.max(0, line - 1), Math.max(0, column - 1)));
  }

  /** Shows a listing of `files`, or of the whole project. */
  update(listing: Listing, files?: ReadonlySet<string>): void {
    for (const [, item] of this.root.children) {
      const { id } = this.nodeOf(item)!;
      if (listing.files.has(id) || files?.has(id) === false) continue;
      this.root.children.delete(item.id);
      this.#forget(item);
    }
    for (const node of listing.files.values()) {
      // A file often fails to load in the middle of an edit. Its tests stay, with their results.
      const item = this.#show(node, node.id, !listing.broken.has(node.id));
      if (!item.parent) this.root.children.add(item);
    }
  }

  /** The item of a result. It is added if the listing did not have it, as after a save just before the run. */
  ensure(node: TestNode, file: string, parent?: vscode.TestItem): vscode.TestItem {
    const known = this.get(node.id);
    if (known) return known;
    const isFile = node.kind === 'file';
    const { children } = isFile ? this.root : (parent ?? this.ensure(fileNode(file), file));
    const item = this.#show(node, isFile ? file : '~');
    children.add(item);
    return item;
  }

  #show(node: TestNode, sortText: string, replacesChildren = true): vscode.TestItem {
    const { id, label, description, place, tags, error, children } = node;
    const uri = this.uriOf(place.file);
    let item = this.get(id);
    if (item?.uri !== uri) {
      if (item) this.#forget(item);
      // VS Code does not allow a zero character in an id.
      item = this.controller.createTestItem(id.replaceAll('\0', '\\0'), labelOf(label), uri);
      this.#items.set(id, item);
    }
    this.#nodes.set(item, node);
    const range = place.line ? new vscode.Range(place.line - 1, 0, place.line - 1, 0) : undefined;
    describe(item, description, error);
    Object.assign(item, { range, sortText, tags: tags.map((tag) => new vscode.TestTag(tag)) });
    if (replacesChildren && children.length + item.children.size > 0) this.#showChildren(item, children);
    return item;
  }

  #showChildren(parent: vscode.TestItem, nodes: readonly TestNode[]): void {
    // An item cannot move to another parent, which happens when a test gains cases or a block is restructured.
    for (const { id } of nodes) if (this.get(id) && this.get(id)!.parent !== parent) this.#forget(this.get(id)!);
    const items = nodes.map((node, index) => this.#show(node, String(index).padStart(6, '0')));
    const kept = new Set(items);
    for (const [, item] of parent.children) if (!kept.has(item)) this.#forget(item);
    parent.children.replace(items);
  }

  #forget(item: vscode.TestItem): void {
    const { id } = this.nodeOf(item)!;
    if (this.get(id) === item) this.#items.delete(id);
    for (const [, child] of item.children) this.#forget(child);
  }
}
