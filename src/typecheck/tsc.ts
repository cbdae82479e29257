import { spawn, type ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import type { Socket } from 'node:net';
import path from 'node:path';
import { failureAt } from '../assert/failure.js';
import { HAS_GROUPS, killGroup } from '../run/supervisor/process-group.js';
import type { Context } from '../load/context.js';
import { foldersUpward } from '../load/root.js';
import { UsageError } from '../model/errors.js';
import { Promise } from '../model/originals.js';
import type { Failure } from '../model/result.js';
import { hashOf } from '../model/text.js';
import type { TsProject } from './projects.js';

// Saved early, because the tests run at the same time and may mock them.
const [start, { rmSync }] = [spawn, fs];

const DIAGNOSTIC = /^(?:(\S.*?)\((\d+),(\d+)\): )?error (TS\d+: .*(?:\n .*)*)/gm;

export interface TscOutput {
  output: string;
  /** How it failed, such as `status 2`. */
  fault?: string;
}

function findTsc(root: string): string {
  const places = [...foldersUpward(root)].map((folder) => path.join(folder, 'node_modules/typescript/bin/tsc'));
  const script = places.find(fs.existsSync);
  if (script) return script;
  throw new UsageError(
    `--typecheck runs the project's own tsc, and typescript is not installed in ${root}. Add it: npm install --save-dev typescript`,
  );
}

function argumentsFor({ file, options, isReferenced }: TsProject, context: Context): string[] {
  const emits = isReferenced && options.composite && !options.noEmit;
  const words = ['--project', file, '--pretty', 'false', emits ? '--emitDeclarationOnly' : '--noEmit'];
  if (options.emitDeclarationOnly && !emits) words.push('--emitDeclarationOnly', 'false');
  if (options.noCheck) words.push('--noCheck', 'false');
  if (!options.composite && !options.incremental) return words;
  // With the project's own .tsbuildinfo, its next build would skip the files that this call did not emit.
  const record = path.join(context.loader.cacheFolder(), `${hashOf(file).toString(36)}.tsbuildinfo`);
  if (emits) rmSync(record, { force: true });
  return [...words, '--tsBuildInfoFile', record];
}

/** A failure for each error that `tsc` printed, or one for a `tsc` that failed in some other way. */
export function failuresIn({ output, fault }: TscOutput, tsconfig: string, context: Context): Failure[] {
  const failures = Array.from(output.replaceAll('\r\n', '\n').matchAll(DIAGNOSTIC), ([, file, line, column, message]) =>
    failureAt(message!, file ? { file: context.absolute(file), line: +line!, column: +column! } : { file: tsconfig }),
  );
  if (fault === undefined || failures.length > 0) return failures;
  const message = `tsc ended with ${fault} while it checked ${context.relative(tsconfig)}.\n${output}`.trim();
  return [failureAt(message, { file: tsconfig })];
}

/** The project's `tsc`. It never keeps this process alive, so it is not reported as a test's leak. */
export class Tsc {
  readonly #script: string;
  readonly #env = { ...process.env };
  #child: ChildProcess | undefined;

  constructor(private readonly context: Context) {
    this.#script = findTsc(context.root);
  }

  /** Computes the arguments before any test runs, and returns a function that runs `tsc`. */
  prepare(project: TsProject): () => Promise<TscOutput> {
    const words = [this.#script, ...argumentsFor(project, this.context)];
    return () => this.#run(words);
  }

  /** TypeScript 7's `tsc` is a script that starts a program, so the whole process group is killed. */
  kill(): void {
    if (this.#child) killGroup(this.#child);
    this.#child = undefined;
  }

  #run(words: readonly string[]): Promise<TscOutput> {
    const options = { cwd: this.context.root, env: this.#env, detached: HAS_GROUPS, windowsHide: true };
    const child = (this.#child = start(process.execPath, words, { ...options, stdio: ['ignore', 'pipe', 'pipe'] }));
    let output = '';
    child.unref();
    for (const stream of [child.stdout, child.stderr] as Socket[])
      stream
        .unref()
        .setEncoding('utf8')
        .on('data', (text) => (output += text));
    return new Promise((resolve) => {
      child.on('error', (error) => resolve({ output, fault: error.message }));
      child.on('close', (status, signal) => {
        this.#child = undefined;
        resolve(status === 0 ? { output } : { output, fault: signal ?? `status ${status}` });
      });
    });
  }
}
