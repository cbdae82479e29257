import type { Emit } from '../../model/event.js';
import type { Ending } from '../session.js';
import { readSettings } from '../settings.js';
import { runAndRecord } from './recorder.js';

/** A command line, and the options of the runner script that it was given to. Neither has been checked. */
export interface Call {
  flags: Record<string, unknown>;
  defaults: unknown;
}

/** `testsfor [target...]`: a plain run, or whichever part of the editing loop the options ask for. */
export async function runOrLoop(call: Call, observers: readonly Emit[]): Promise<Ending> {
  const settings = await readSettings(call.flags, call.defaults);
  const { failed, changed } = settings.options;
  if (!failed && !changed) return runAndRecord(settings, observers);
  return (await import('./narrowed-run.js')).runNarrowed(settings, observers);
}
