import type { Emit } from '../model/event.js';
import type { CommandResult } from '../session/session.js';
import { readSettings, type Call } from '../options/settings.js';
import { runAndRecord } from '../loop/recorder.js';

/** `testsfor [target...]`: a plain run, or whichever part of the editing loop the options ask for. */
export async function runOrLoop(call: Call, observers: readonly Emit[]): Promise<CommandResult> {
  const env = { ...process.env };
  const watch = async (): Promise<CommandResult> => (await import('../loop/watch/watch.js')).watchCommand(call, env);
  // The watcher must survive a broken configuration, so with --watch it does not read one.
  const given = { ...(call.defaults as object), ...call.flags };
  if (given['watch'] === true && !given['bisect']) return watch();

  const settings = await readSettings(call.flags, call.defaults, call.script);
  const { options } = settings;
  if (options.bisect) return (await import('../loop/bisect/bisect.js')).bisectCommand(call, settings, env, observers);
  if (options.watch) return watch();
  if (options.failed || options.changed)
    return (await import('../loop/narrowed-run.js')).runNarrowed(settings, observers);
  return runAndRecord(settings, observers);
}
