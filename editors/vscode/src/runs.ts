import * as vscode from 'vscode';
import type { Request } from './command.js';
import { runContinuously } from './continuous.js';
import { loadDetailedCoverage } from './coverage.js';
import { startDebugged } from './debug.js';
import type { Project } from './project.js';
import { Results } from './results.js';
import { selectedItems, withAncestors } from './selection.js';
import type { Workspace } from './workspace.js';

const { Run, Debug, Coverage } = vscode.TestRunProfileKind;

/** The part of a request that is in one project. */
interface Part {
  project: Project;
  items: vscode.TestItem[];
  /** Missing when the whole project runs. */
  ids: string[] | undefined;
}

function partOf(project: Project, { include, exclude = [] }: vscode.TestRunRequest): Part {
  const { root } = project.items;
  const own = include?.filter((item) => [...withAncestors(item)].includes(root)) ?? [root];
  const items = selectedItems(own, exclude, (item) => project.items.nodeOf(item)?.kind !== 'group');
  return {
    project,
    items,
    ids: items.includes(root) ? undefined : items.map((item) => project.items.nodeOf(item)!.id),
  };
}

function enqueue(run: vscode.TestRun, item: vscode.TestItem, project: Project): void {
  if (project.items.nodeOf(item)?.kind === 'test') run.enqueued(item);
  else for (const [, child] of item.children) enqueue(run, child, project);
}

/** The run profiles: run, update snapshots, debug and coverage. */
export class Runs {
  readonly #updateSnapshots: vscode.TestRunProfile;

  constructor(private readonly workspace: Workspace) {
    const profile = (label: string, kind: vscode.TestRunProfileKind, isDefault = true) =>
      workspace.controller.createRunProfile(label, kind, (request, token) => this.#run(request, token), isDefault);
    profile('Run', Run).supportsContinuousRun = true;
    this.#updateSnapshots = profile('Update Snapshots', Run, false);
    profile('Debug', Debug);
    profile('Coverage', Coverage).loadDetailedCoverage = loadDetailedCoverage;
  }

  /** With no items, it updates the snapshots of all tests. */
  updateSnapshots(items: readonly vscode.TestItem[]): Promise<void> {
    return this.#run(new vscode.TestRunRequest(items.length > 0 ? items : undefined, [], this.#updateSnapshots));
  }

  async #run(request: vscode.TestRunRequest, token?: vscode.CancellationToken): Promise<void> {
    const parts = [...this.workspace.projects.values()]
      .filter(({ items }) => this.workspace.controller.items.get(items.root.id))
      .map((project) => partOf(project, request))
      .filter(({ items }) => items.length > 0);
    if (request.continuous) {
      await Promise.all(
        parts.map(({ project, ids }) => runContinuously(this.workspace, project, ids, request, token!)),
      );
      return;
    }
    const run = this.workspace.controller.createTestRun(request);
    const tokens = token ? [run.token, token] : [run.token];
    try {
      for (const { project, items } of parts) for (const item of items) enqueue(run, item, project);
      // One project at a time, because their tests may use the same ports or databases.
      for (const part of parts) {
        if (tokens.some(({ isCancellationRequested }) => isCancellationRequested)) break;
        await this.#runPart(part, request.profile, run, tokens);
      }
    } finally {
      run.end();
    }
  }

  async #runPart(
    { project, ids }: Part,
    profile: vscode.TestRunProfile | undefined,
    run: vscode.TestRun,
    tokens: readonly vscode.CancellationToken[],
  ): Promise<void> {
    const results = new Results(run, project.items);
    const request: Request = {
      mode: 'run',
      ids,
      args: [
        profile?.kind === Coverage ? '--coverage' : '--no-coverage',
        // A threshold is set for the whole suite, and a part of it would always be below.
        ...(profile?.kind === Coverage && ids ? ['--coverage-threshold=0'] : []),
        ...(profile === this.#updateSnapshots ? ['--update-snapshots'] : []),
      ],
      onEvent: (event) => results.add(event),
      onText: (text) => results.print(text),
    };
    const command = profile?.kind === Debug ? startDebugged(project, request, run) : project.start(request);
    const subscriptions = tokens.map((token) => token.onCancellationRequested(() => command.cancel()));
    const problem = await command.problem;
    for (const subscription of subscriptions) subscription.dispose();
    if (problem !== undefined) results.failProject(problem);
    results.dispose();
  }
}
