import path from 'node:path';
import * as vscode from 'vscode';
import { affectedBy } from './changes.js';
import { Command, type Request } from './command.js';
import { Listing, sourcesOf } from './listing.js';
import { ProjectItems } from './project-items.js';

/** How long saves must pause before tests are listed again. */
const QUIET_MS = { some: 150, all: 700 };

export interface ProjectHost {
  controller: vscode.TestController;
  log: vscode.OutputChannel;
  onListed(project: Project): void;
}

/** A folder with its own testsfor. It starts the commands, and keeps the project's items up to date. */
export class Project {
  readonly items: ProjectItems;
  /** For each test file, the files that its tests are written in. */
  readonly #sources = new Map<string, Set<string>>();
  readonly #commands = new Set<Command>();
  /** The test files that have changed since they were listed. */
  #stale: Set<string> | 'all' = new Set();
  #listing = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #isDisposed = false;

  constructor(
    readonly folder: vscode.Uri,
    private readonly host: ProjectHost,
  ) {
    this.items = new ProjectItems(host.controller, folder);
  }

  start(request: Request): Command {
    const settings = vscode.workspace.getConfiguration('testsfor', this.folder);
    const nodePath = settings.get<string>('nodePath') || 'node';
    const launch = {
      folder: this.folder.fsPath,
      nodePath,
      args: settings.get('args', []),
      env: settings.get('env', {}),
    };
    const command = new Command(launch, request);
    this.#commands.add(command);
    void command.problem.then(() => this.#commands.delete(command));
    return command;
  }

  hasTestFile(file: string): boolean {
    return this.#sources.has(this.#relative(file));
  }

  /** Lists all tests again. */
  refresh(): Promise<void> {
    this.#stale = 'all';
    return this.#listStale();
  }

  onChange(file: string, isDeliberate: boolean): void {
    const affected = affectedBy({ file: this.#relative(file), isDeliberate }, this.#sources);
    if (affected.length === 0) return;
    if (affected === 'all' || this.#stale === 'all' || this.items.root.error) this.#stale = 'all';
    else this.#stale = new Set([...this.#stale, ...affected]);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#listStale(), this.#stale === 'all' ? QUIET_MS.all : QUIET_MS.some);
  }

  dispose(): void {
    this.#isDisposed = true;
    clearTimeout(this.#timer);
    for (const command of this.#commands) command.cancel();
    this.host.controller.items.delete(this.items.root.id);
  }

  #relative(file: string): string {
    return path.relative(this.folder.fsPath, file).replaceAll(path.sep, '/');
  }

  // One listing at a time, so that an older one cannot overwrite a newer one.
  #listStale(): Promise<void> {
    const next = async (): Promise<void> => {
      const stale = this.#stale;
      this.#stale = new Set();
      if (this.#isDisposed || (stale !== 'all' && stale.size === 0)) return;
      this.items.root.busy = true;
      await this.#list(stale === 'all' ? undefined : stale);
    };
    return (this.#listing = this.#listing
      .then(next)
      .catch((error: Error) => this.host.log.appendLine(error.stack ?? error.message))
      .then(() => void (this.items.root.busy = false)));
  }

  async #list(files: ReadonlySet<string> | undefined): Promise<void> {
    const { log } = this.host;
    const listing = new Listing();
    const began = Date.now();
    const problem = await this.start({
      mode: 'list',
      args: ['--order=declared'],
      ids: files && [...files],
      onText: (text) => log.append(text),
      onEvent(event) {
        listing.add(event);
        if (event.type === 'warning') log.appendLine(`Warning: ${event.message}`);
      },
    }).problem;
    if (this.#isDisposed) return;
    const error = problem ?? (listing.errors.join('\n') || undefined);
    if (error === undefined || listing.files.size > 0) this.#accept(listing, files);
    this.items.setError(error);
    const outcome = error ?? `listed ${listing.files.size} test file(s) in ${Date.now() - began} ms`;
    log.appendLine(`${this.folder.fsPath}: ${outcome}`);
    this.host.onListed(this);
  }

  #accept(listing: Listing, files: ReadonlySet<string> | undefined): void {
    this.items.update(listing, files);
    for (const file of files ?? [...this.#sources.keys()]) if (!listing.broken.has(file)) this.#sources.delete(file);
    for (const [file, node] of listing.files) this.#sources.set(file, sourcesOf(node, this.#sources.get(file)));
  }
}
