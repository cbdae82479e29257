import * as vscode from 'vscode';
import { Runs } from './runs.js';
import { Workspace } from './workspace.js';

function start(controller: vscode.TestController, log: vscode.OutputChannel): vscode.Disposable[] {
  const workspace = new Workspace(controller, log);
  const runs = new Runs(workspace);
  controller.refreshHandler = () => workspace.refresh();
  void workspace.refresh();
  const update = (...items: (vscode.TestItem | undefined)[]) => runs.updateSnapshots(items.filter((item) => !!item));
  return [workspace, vscode.commands.registerCommand('testsfor.updateSnapshots', update)];
}

export function activate({ subscriptions }: vscode.ExtensionContext): void {
  const controller = vscode.tests.createTestController('testsfor', 'testsfor');
  const log = vscode.window.createOutputChannel('testsfor');
  subscriptions.push(
    controller,
    log,
    vscode.commands.registerCommand('testsfor.showLog', () => log.show()),
  );
  if (vscode.workspace.isTrusted) return void subscriptions.unshift(...start(controller, log));

  // Listing tests loads the project's code, so nothing starts until the user trusts it.
  const notice = controller.createTestItem('untrusted', 'Trust this workspace to see its tests');
  controller.items.add(notice);
  subscriptions.push(
    vscode.workspace.onDidGrantWorkspaceTrust(() => {
      controller.items.delete(notice.id);
      subscriptions.unshift(...start(controller, log));
    }),
  );
}
