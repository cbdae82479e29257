import fs from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { findBin } from './command.js';
import { candidatesAmong, isInside, ROOT_FILES, TEST_FILES, type Candidate } from './find-projects.js';
import { Project, type ProjectHost } from './project.js';

const PACKAGES = '**/node_modules/**';
const IN_PACKAGES = /[\\/](?:node_modules|\.git)(?:[\\/]|$)/;
const CHANGES_PROJECTS = /^(?:package\.json|testsfor\.config\.\w+|package-lock\.json|pnpm-lock\.yaml|yarn\.lock)$/;
const QUIET_MS = 700;

async function candidatesIn(folder: vscode.WorkspaceFolder): Promise<Candidate[]> {
  const named = vscode.workspace.getConfiguration('testsfor', folder).get<string[]>('projects', []);
  if (named.length > 0) {
    return named.map((name) => ({ folder: path.resolve(folder.uri.fsPath, name), isDeclared: true, testFiles: [] }));
  }
  const find = async (pattern: string): Promise<string[]> => {
    const uris = await vscode.workspace.findFiles(new vscode.RelativePattern(folder, pattern), PACKAGES);
    return uris.map(({ fsPath }) => fsPath);
  };
  return candidatesAmong(...(await Promise.all([find(ROOT_FILES), find(TEST_FILES)])));
}

/** Finds the projects in the open folders, and tells them about changed files. */
export class Workspace implements ProjectHost {
  readonly projects = new Map<string, Project>();
  readonly #subscriptions: vscode.Disposable[];
  #refreshing = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #hasWarned = false;

  constructor(
    readonly controller: vscode.TestController,
    readonly log: vscode.OutputChannel,
  ) {
    const watcher = vscode.workspace.createFileSystemWatcher('**');
    const isFolder = (file: string) => !IN_PACKAGES.test(file) && fs.existsSync(path.join(file, path.sep));
    this.#subscriptions = [
      watcher,
      watcher.onDidCreate(({ fsPath }) => this.#onChange(fsPath, isFolder(fsPath))),
      watcher.onDidChange(({ fsPath }) => this.#onChange(fsPath, false)),
      watcher.onDidDelete(({ fsPath }) => this.#onChange(fsPath, false)),
      vscode.workspace.onDidSaveTextDocument(({ uri }) => uri.scheme === 'file' && this.#onChange(uri.fsPath, true)),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.refresh()),
      vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('testsfor') && this.refresh()),
    ];
  }

  /** Finds the projects again, and lists the tests of each. */
  refresh(): Promise<void> {
    return (this.#refreshing = this.#refreshing
      .then(() => this.#findAndList())
      .catch((error: Error) => this.log.appendLine(error.stack ?? error.message)));
  }

  /** A project with no tests and no error is hidden: the root of a monorepo often only installs testsfor. */
  onListed({ items: { root }, folder }: Project): void {
    const { items } = this.controller;
    if (root.children.size === 0 && !root.error) items.delete(root.id);
    else if (!items.get(root.id)) items.add(root);
    if (!this.#hasWarned && !findBin(folder.fsPath)) {
      this.#hasWarned = true;
      void vscode.window.showWarningMessage(`${path.basename(folder.fsPath)}: ${root.error}`);
    }
  }

  dispose(): void {
    clearTimeout(this.#timer);
    for (const each of [...this.#subscriptions, ...this.projects.values()]) each.dispose();
  }

  async #findAndList(): Promise<void> {
    const candidates = (await Promise.all((vscode.workspace.workspaceFolders ?? []).map(candidatesIn))).flat();
    const found = new Set<Project>();
    for (const { folder, isDeclared, testFiles } of candidates) {
      // An outer project can run the tests of the packages in it, by its `dir` option.
      const isCovered = (file: string) => [...found].some((outer) => outer.hasTestFile(file));
      if (!isDeclared && testFiles.every(isCovered)) continue;
      const isNew = !this.projects.has(folder);
      if (isNew) this.projects.set(folder, new Project(vscode.Uri.file(folder), this));
      const project = this.projects.get(folder)!;
      if (isNew) this.controller.items.add(project.items.root);
      if (!found.has(project)) await project.refresh();
      found.add(project);
    }
    for (const [folder, project] of this.projects) {
      if (found.has(project)) continue;
      this.projects.delete(folder);
      project.dispose();
    }
    await vscode.commands.executeCommand('setContext', 'testsfor.foundNoProject', this.controller.items.size === 0);
  }

  #onChange(file: string, isDeliberate: boolean): void {
    if (IN_PACKAGES.test(file)) return;
    for (const project of this.projects.values()) project.onChange(file, isDeliberate);
    const isInProject = [...this.projects.values()].some(({ folder, items }) => {
      return items.root.children.size > 0 && isInside(folder.fsPath, file);
    });
    const mayBeNewProject = !isInProject && file.includes(`${path.sep}TestsFor`);
    if (!mayBeNewProject && !CHANGES_PROJECTS.test(path.basename(file))) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.refresh(), QUIET_MS);
  }
}
