import * as vscode from 'vscode';
import type { Project, ProjectHost } from './project.js';
import { Results } from './results.js';

type Ids = readonly string[] | undefined;

// `testsfor --watch` knows which tests a saved file affects. Each of its runs becomes a run in the editor.
async function watch(
  { controller, log }: ProjectHost,
  project: Project,
  ids: Ids,
  { include, exclude, profile }: vscode.TestRunRequest,
  token: vscode.CancellationToken,
): Promise<void> {
  let current: { run: vscode.TestRun; results: Results; cancelling: vscode.Disposable } | undefined;
  const open = (): NonNullable<typeof current> => {
    const run = controller.createTestRun(new vscode.TestRunRequest(include, exclude, profile, true));
    const cancelling = run.token.onCancellationRequested(() => command.cancel());
    return { run, results: new Results(run, project.items), cancelling };
  };
  const close = (problem?: string): void => {
    if (problem !== undefined) (current ??= open()).results.failProject(problem);
    current?.cancelling.dispose();
    current?.results.dispose();
    current?.run.end();
    current = undefined;
  };
  const command = project.start({
    mode: 'watch',
    ids,
    args: ['--no-coverage'],
    onText: (text) => (current ? current.results.print(text) : log.append(text)),
    onEvent(event) {
      if (event.type === 'run:start' && current) close('The run ended before it was complete.');
      (current ??= open()).results.add(event);
      if (event.type === 'run:end') close();
    },
  });
  const stopping = token.onCancellationRequested(() => command.cancel());
  close(await command.problem);
  stopping.dispose();
}

async function nextSave(token: vscode.CancellationToken): Promise<void> {
  const subscriptions: vscode.Disposable[] = [];
  await new Promise((resolve) => {
    subscriptions.push(vscode.workspace.onDidSaveTextDocument(resolve), token.onCancellationRequested(resolve));
  });
  for (const subscription of subscriptions) subscription.dispose();
}

/** Reruns tests until `token` is cancelled. The watcher ends if one run is cancelled or it fails; a save restarts it. */
export async function runContinuously(
  host: ProjectHost,
  project: Project,
  ids: Ids,
  request: vscode.TestRunRequest,
  token: vscode.CancellationToken,
): Promise<void> {
  while (!token.isCancellationRequested && !project.isDisposed) {
    await watch(host, project, ids, request, token);
    await nextSave(token);
  }
}
