import { fileOfId } from '../model/plan.js';
import type { Emit } from '../model/event.js';
import type { CommandResult } from '../session/session.js';
import type { PlanListener, Settings } from '../options/settings.js';
import { changedChoice } from './changed.js';
import type { Choice } from './choice.js';
import { failedChoice, nameOfId, vanished } from './failed.js';
import { narrowed } from './narrow.js';
import { runAndRecord } from './recorder.js';

// With no test to run there is nothing to set up or to measure, but the reports are still written.
function idle(settings: Settings): Settings {
  const { import: _import, globalSetup: _setUp, coverage: _coverage, jobs: _jobs, ...options } = settings.options;
  return { ...settings, options, selection: { ...settings.selection, passWithNoTests: true } };
}

function choose(settings: Settings, reached?: Choice): { failed?: Choice; choices: Choice[]; ids?: Set<string> } {
  const failed = settings.options.failed ? failedChoice() : undefined;
  const changed = settings.options.changed ? changedChoice(settings) : undefined;
  const choices = [failed, changed, reached].filter((choice) => choice !== undefined);
  const isEverything = choices.length === 0 || choices.some(({ ids }) => !ids);
  return { failed, choices, ids: isEverything ? undefined : new Set(choices.flatMap((choice) => choice.ids!)) };
}

/** The settings with which `testsfor list` shows what `--failed` and `--changed` would run. */
export function narrowedForList(settings: Settings): Settings {
  const { ids } = choose(settings);
  return ids ? { ...settings, selection: narrowed(settings, ids) } : settings;
}

/** Runs what `--failed` and `--changed` choose, and what `reached` adds to that. */
export function runNarrowed(settings: Settings, observers: readonly Emit[], reached?: Choice): Promise<CommandResult> {
  const { failed, choices, ids } = choose(settings, reached);
  const gone = new Set<string>();
  let files: readonly string[] = [];

  const planListener: PlanListener = {
    onFiles: (chosen) => void (files = chosen),
    onPlan(plan, emit) {
      const notes = choices.flatMap(({ note }) => note ?? []);
      if (ids && plan.suites.length === 0) notes.push('Nothing to run.');
      if (notes.length > 0) emit({ type: 'output', stream: 'stdout', text: `${notes.join(' ')}\n` });
      for (const id of ids && failed ? vanished(failed.ids!, settings, { files, plan }) : []) {
        const where = id === fileOfId(id) ? '' : ` in ${fileOfId(id)}`;
        emit({ type: 'warning', message: `${nameOfId(id)} should run again, but no longer exists${where}.` });
        gone.add(id);
      }
    },
  };
  const selection = ids ? narrowed(settings, ids) : settings.selection;
  const chosen = { ...settings, selection, planListeners: [...settings.planListeners, planListener] };
  return runAndRecord(ids?.size === 0 ? idle(chosen) : chosen, observers, gone);
}
