import fs from 'node:fs';
import { UsageError } from '../model/errors.js';
import type { ShardInfo } from '../model/event.js';

export type Part = Pick<ShardInfo, 'index' | 'total'>;

export const MAX_SHARDS = 100_000;

/** How a system tells a job its part. `first` is the index of the first part. */
interface Convention {
  system: string;
  index: string;
  total: string;
  first: 0 | 1;
}

// Bazel is first because it runs inside the others; Kubernetes is last because the others may run inside it.
const CONVENTIONS: readonly Convention[] = [
  { system: 'Bazel', index: 'TEST_SHARD_INDEX', total: 'TEST_TOTAL_SHARDS', first: 0 },
  { system: 'GitLab', index: 'CI_NODE_INDEX', total: 'CI_NODE_TOTAL', first: 1 },
  { system: 'CircleCI', index: 'CIRCLE_NODE_INDEX', total: 'CIRCLE_NODE_TOTAL', first: 0 },
  { system: 'Buildkite', index: 'BUILDKITE_PARALLEL_JOB', total: 'BUILDKITE_PARALLEL_JOB_COUNT', first: 0 },
  { system: 'Kubernetes', index: 'JOB_COMPLETION_INDEX', total: 'JOB_COMPLETIONS', first: 0 },
];

/** Variables that show that one of these systems runs the job without sharding it. */
const UNDIVIDED = ['TEST_SRCDIR', 'GITLAB_CI', 'CI_NODE_TOTAL', 'CIRCLECI', 'BUILDKITE'];

function partOf(index: string | undefined, total: string | undefined, first: number): Part | undefined {
  const [given, count] = [index, total].map((text) => (/^\s*\d+\s*$/.test(text ?? '') ? Number(text) : NaN));
  const part = { index: given! + 1 - first, total: count! };
  return part.index >= 1 && part.index <= part.total && part.total <= MAX_SHARDS ? part : undefined;
}

// Bazel assumes that a runner cannot shard unless it writes this file.
function tellBazel(file: string | undefined): void {
  try {
    if (file) fs.writeFileSync(file, '');
  } catch (error) {
    throw new UsageError(`Cannot write Bazel's TEST_SHARD_STATUS_FILE (${(error as Error).message}).`);
  }
}

function partFrom({ system, index, total, first }: Convention, env: NodeJS.ProcessEnv): Part {
  if (!env[index]) throw new UsageError(`--shard auto found ${total}=${env[total]} (${system}), but not ${index}.`);
  const found = `--shard auto found ${index}=${env[index]}`;
  if (!env[total]) throw new UsageError(`${found} (${system}), but not ${total}. Set that to the number of parts.`);
  const part = partOf(env[index], env[total], first);
  if (!part)
    throw new UsageError(
      `${found} and ${total}=${env[total]}, which is not a valid shard: ${system} counts from ${first}.`,
    );
  if (system === 'Bazel') tellBazel(env['TEST_SHARD_STATUS_FILE']);
  return part;
}

/** GitLab numbers the jobs of `parallel:matrix` as it does those of `parallel: n`, and only their names differ. */
function isMatrixJob({ CI_JOB_NAME: name = '' }: NodeJS.ProcessEnv): boolean {
  return name.includes(': [') && !/ \d+\/\d+$/.test(name);
}

const MATRIX_WARNING =
  'This job is one variant of a GitLab parallel:matrix, so --shard auto runs every test. ' +
  'If the variants are meant as shards, use --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL".';

function automaticPart(env: NodeJS.ProcessEnv, warn: (message: string) => void): Part {
  const convention = CONVENTIONS.find(({ index, total }) => env[index] || Number(env[total]) > 1);
  if (convention?.system === 'GitLab' && isMatrixJob(env)) {
    warn(MATRIX_WARNING);
    return { index: 1, total: 1 };
  }
  if (convention) return partFrom(convention, env);
  if (UNDIVIDED.some((name) => env[name])) return { index: 1, total: 1 };
  const names = CONVENTIONS.map(({ system, index }) => `${index} (${system})`).join(', ');
  throw new UsageError(`--shard auto found none of ${names}. Name the part yourself, as in --shard 2/4.`);
}

/** The part that `--shard` names: `i/n`, or `auto` for the one that the CI system gave this job. */
export function choosePart(text: string, env: NodeJS.ProcessEnv, warn: (message: string) => void): Part {
  if (text === 'auto') return automaticPart(env, warn);
  const [index, total, ...rest] = text.split('/');
  const part = rest.length === 0 && partOf(index, total, 1);
  if (part) return part;
  throw new UsageError(
    `--shard must be auto or i/n, such as 2/4, with i from 1 to n and n at most ${MAX_SHARDS}, not '${text}'.`,
  );
}
