import { spawn, type ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import type { Socket } from 'node:net';
import path from 'node:path';
import { HAS_GROUPS, killGroup } from '../run/supervisor/process-group.js';
import { cacheFolder } from '../load/loader.js';
import { foldersUpward } from '../load/root.js';
import { UsageError } from '../model/errors.js';
import { Promise } from '../model/originals.js';
import { hashOf } from '../model/text.js';
import type { Project } from './projects.js';

// Taken now: the tests run meanwhile, and may replace them.
const [start, { rmSync }] = [spawn, fs];

/** How one call of `tsc` ended. */
export interface Result {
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

function argumentsFor({ file, options, isReferred }: Project): string[] {
  const emits = isReferred && options.composite && !options.noEmit;
  const words = ['--project', file, '--pretty', 'false', emits ? '--emitDeclarationOnly' : '--noEmit'];
  if (options.emitDeclarationOnly && !emits) words.push('--emitDeclarationOnly', 'false');
  if (options.noCheck) words.push('--noCheck', 'false');
  if (!options.composite && !options.incremental) return words;
  // The project's own record would make its next build skip what this call did not write.
  const record = path.join(cacheFolder(), `${hashOf(file).toString(36)}.tsbuildinfo`);
  if (emits) rmSync(record, { force: true });
  return [...words, '--tsBuildInfoFile', record];
}

/** The project's `tsc`. It never keeps this process alive, so it is not taken for something that a test left open. */
export class Tsc {
  readonly #script: string;
  readonly #env = { ...process.env };
  #child: ChildProcess | undefined;

  constructor(private readonly root: string) {
    this.#script = findTsc(root);
  }

  /** Works out the call now, and returns a function that makes it. */
  prepare(project: Project): () => Promise<Result> {
    const words = [this.#script, ...argumentsFor(project)];
    return () => this.#run(words);
  }

  /** TypeScript 7's `tsc` is a script that starts a program, so the whole group has to go. */
  kill(): void {
    if (this.#child) killGroup(this.#child);
    this.#child = undefined;
  }

  #run(words: readonly string[]): Promise<Result> {
    const options = { cwd: this.root, env: this.#env, detached: HAS_GROUPS, windowsHide: true };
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
