import path from 'node:path';
import * as vscode from 'vscode';
import type { Command, Request } from './command.js';
import type { Project } from './project.js';

const LISTENING = /^Debugger listening on (ws:\/\/\S+)\r?\n/m;
const NODE_NOTICES = /^(?:Debugger (?:listening|attached|ending)|For help, see:|Waiting for the debugger).*\r?\n/gm;

/** Starts testsfor paused, and attaches VS Code's JavaScript debugger. Ending either one ends the other. */
export function startDebugged(project: Project, request: Request, run: vscode.TestRun): Command {
  let address: string | undefined;
  let early = '';

  const attach = async (): Promise<void> => {
    const configuration = {
      type: 'node',
      request: 'attach',
      name: 'testsfor',
      websocketAddress: address,
      cwd: project.folder.fsPath,
      // Each file is compiled in memory and carries its source map, so there is no output on disk to search.
      outFiles: [],
      pauseForSourceMap: true,
      autoAttachChildProcesses: false,
      skipFiles: ['<node_internals>/**', '**/node_modules/**'],
    };
    const folder = vscode.workspace.getWorkspaceFolder(project.folder);
    const hasStarted = await vscode.debug.startDebugging(folder, configuration, { testRun: run });
    if (!hasStarted) throw new Error('the JavaScript debugger did not start');
  };

  const command = project.start({
    ...request,
    wrapper: path.join(__dirname, 'debug-entry.js'),
    onText(text) {
      request.onText(text.replace(NODE_NOTICES, ''));
      if (address !== undefined) return;
      address = LISTENING.exec((early += text))?.[1];
      if (address === undefined) return;
      attach().catch((error: Error) => {
        void vscode.window.showErrorMessage(`Cannot debug the tests: ${error.message}.`);
        command.cancel();
      });
    },
  });
  const ending = vscode.debug.onDidTerminateDebugSession(({ configuration }) => {
    if (address !== undefined && configuration['websocketAddress'] === address) command.cancel();
  });
  void command.problem.then(() => ending.dispose());
  return command;
}
