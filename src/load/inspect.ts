import type { Session } from 'node:inspector';
import { fileURLToPath } from 'node:url';

function inspector(): typeof import('node:inspector') | undefined {
  return process.features.inspector ? require('node:inspector') : undefined;
}

/** Whether a debugger can attach to this process. */
export function isDebugged(): boolean {
  return inspector()?.url() !== undefined;
}

/** Sends one command. A session in the same thread answers synchronously. */
export function ask<Answer>(session: Session, method: string, parameters?: object): Answer | undefined {
  let answer: Answer | undefined;
  session.post(method, parameters, (_error, result) => (answer = result as Answer));
  return answer;
}

/** Calls `use` with an inspector session, unless Node was built without the inspector. */
export function withInspector<Result>(use: (session: Session) => Result): Result | undefined {
  const session = inspector() && new (inspector()!.Session)();
  if (!session) return undefined;
  session.connect();
  try {
    return use(session);
  } finally {
    session.disconnect();
  }
}

/** The path or URL of each script that the process has compiled, by its id. */
export function scriptsIn(session: Session): Map<string, string> {
  const scripts = new Map<string, string>();
  session.on('Debugger.scriptParsed', ({ params }) => scripts.set(params.scriptId, params.url));
  ask(session, 'Debugger.enable');
  ask(session, 'Debugger.disable');
  return scripts;
}

/** The files that the process has compiled, ES modules among them. It is slow. */
export function filesRun(): string[] {
  const urls = [...(withInspector(scriptsIn)?.values() ?? [])].filter((url) => url.startsWith('file:'));
  return urls.map((url) => fileURLToPath(url));
}
