import path from 'node:path';
import * as vscode from 'vscode';
import { affectedBy } from './changes.js';
import { Command, type Request } from './command.js';
import { Listing, sourcesOf } from './listing.js';
import { ProjectItems } from './project-items.js';

/** How long saves must pause before some files, or all of them, are listed again. */
const QUIET_MS = { some: 150, all: 700 };
/** Listing everything waits this many times as long as it last took, so that it uses little of the processor. */
const WAIT_FACTOR = 3;

export interface ProjectHost {
  controller: vscode.TestController;
  log: vscode.OutputChannel;
  onListed(project: Project): void;
}

/** A folder with its own testsfor. It starts the commands, and keeps the project's items up to date. */
export class Project {
  readonly items: ProjectItems;
  isDisposed = false;
  /** For each test file, the files that its tests are written in. */
  readonly #sources = new Map<string, Set<string>>();
  readonly #commands = new Set<Command>();
  /** The files that have changed since they were listed. */
  readonly #stale = new Set<string>();
  readonly #timers: { some?: NodeJS.Timeout; all?: NodeJS.Timeout } = {};
  #queue = Promise.resolve();
  /** A listing of everything that has not started yet. */
  #nextRefresh: Promise<void> | undefined;
  #refreshMs = 0;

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
    return (this.#nextRefresh ??= this.#enqueue(async () => {
      const began = Date.now();
      this.#nextRefresh = undefined;
      this.#stale.clear();
      clearTimeout(this.#timers.all);
      await this.#list(undefined);
      this.#refreshMs = Date.now() - began;
    }));
  }

  onChange(file: string, isDeliberate: boolean): void {
    const { files, mayBeAny } = affectedBy({ file: this.#relative(file), isDeliberate }, this.#sources);
    if (files.length === 0 && !mayBeAny) return;
    // After an error of the whole project, a listing of some files would hide the error and leave out the others.
    const hasFailed = this.items.root.error !== undefined;
    if (mayBeAny || hasFailed) {
      const wait = Math.max(QUIET_MS.all, hasFailed ? 0 : WAIT_FACTOR * this.#refreshMs);
      this.#after('all', wait, () => this.refresh());
    }
    if (hasFailed) return;
    for (const each of [...files, ...this.items.filesWithErrors()]) this.#stale.add(each);
    this.#after('some', QUIET_MS.some, () => this.#enqueue(() => this.#listStale()));
  }

  dispose(): void {
    this.isDisposed = true;
    Object.values(this.#timers).forEach(clearTimeout);
    for (const command of this.#commands) command.cancel();
    this.host.controller.items.delete(this.items.root.id);
  }

  #relative(file: string): string {
    return path.relative(this.folder.fsPath, file).replaceAll(path.sep, '/');
  }

  #after(timer: 'some' | 'all', milliseconds: number, action: () => unknown): void {
    clearTimeout(this.#timers[timer]);
    this.#timers[timer] = setTimeout(action, milliseconds);
  }

  // One listing at a time, so that an older one cannot overwrite a newer one.
  #enqueue(list: () => Promise<void>): Promise<void> {
    return (this.#queue = this.#queue
      .then(() => (this.isDisposed ? undefined : list()))
      .catch((error: Error) => this.host.log.appendLine(error.stack ?? error.message)));
  }

  async #listStale(): Promise<void> {
    const files = new Set(this.#stale);
    this.#stale.clear();
    if (files.size > 0) await this.#list(files);
  }

  async #list(files: ReadonlySet<string> | undefined): Promise<void> {
    const { log } = this.host;
    const listing = new Listing();
    const began = Date.now();
    this.items.root.busy = true;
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
    this.items.root.busy = false;
    if (this.isDisposed) return;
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
