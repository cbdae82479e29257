import { isThenable, now } from '../model/originals.js';

const WARM_UP_TIME = 20;
/** A batch of calls lasts at least this long, so that the clock's resolution does not matter. */
const BATCH_TIME = 1;
const FEWEST_ROUNDS = 15;
const MOST_ROUNDS = 60;
const RACE_TIME = 500;
/** A lead smaller than this may come from how the engine happened to compile each function. */
const SMALLEST_LEAD = 1.1;

type Candidate = () => unknown;

// Results are kept, or the engine could drop the work that makes them.
const sink: unknown[] = [];

async function timeCalls(candidate: Candidate, calls: number): Promise<number> {
  const start = now();
  for (let call = 0; call < calls; call++) {
    const result = candidate();
    sink[0] = typeof result === 'object' && isThenable(result) ? await result : result;
  }
  return now() - start;
}

/** Warms a candidate up, and gives the number of calls that make a batch. */
async function batchSize(candidate: Candidate): Promise<number> {
  let calls = 1;
  for (const start = now(); ;) {
    if ((await timeCalls(candidate, calls)) < BATCH_TIME) calls *= 2;
    else if (now() - start >= WARM_UP_TIME) return calls;
  }
}

/** Each candidate's milliseconds for a call, round by round. They take turns, so that machine load affects all equally. */
export async function race(candidates: Candidate[]): Promise<number[][]> {
  const sizes: number[] = [];
  for (const candidate of candidates) sizes.push(await batchSize(candidate));
  const times = candidates.map((): number[] => []);
  const start = now();
  for (let round = 0; round < FEWEST_ROUNDS || (round < MOST_ROUNDS && now() - start < RACE_TIME); round++) {
    for (let turn = 0; turn < candidates.length; turn++) {
      const index = (round + turn) % candidates.length;
      times[index]!.push((await timeCalls(candidates[index]!, sizes[index]!)) / sizes[index]!);
    }
  }
  sink.length = 0;
  return times;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

/** Whether the first leads by a margin, and wins so many rounds that chance is unlikely (a sign test at 3 sigma). */
export function isClearlyFaster(times: number[], rivalTimes: number[]): boolean {
  const leads = times.map((time, round) => rivalTimes[round]! / time);
  const wins = leads.filter((lead) => lead > 1).length;
  return median(leads) >= SMALLEST_LEAD && wins >= leads.length / 2 + 1.5 * Math.sqrt(leads.length);
}
