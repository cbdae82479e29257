import { availableParallelism } from 'node:os';
import path from 'node:path';
import { readFileSync } from '../load/files.js';
import { foldersUpward } from '../load/root.js';
import { safely } from '../model/errors.js';

const read = (folder: string, name: string): string =>
  safely(() => readFileSync(path.join(folder, name), 'utf8')) ?? '';

/** One control group's quota, in CPUs. Version 2 writes `max` for none, and version 1 writes -1. */
function quotaIn(folder: string): number {
  const version1 = (): string => `${read(folder, 'cpu.cfs_quota_us').trim()} ${read(folder, 'cpu.cfs_period_us')}`;
  const [quota, period] = (read(folder, 'cpu.max') || version1()).split(' ').map(Number);
  return quota! > 0 && period! > 0 ? quota! / period! : Infinity;
}

/** The lowest CPU quota among this process's control groups and their parents. */
export function cpuQuota(proc = '/proc/self', mount = '/sys/fs/cgroup'): number {
  const quotas = read(proc, 'cgroup')
    .split('\n')
    .flatMap((line) => {
      const [, controllers, group] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
      if (group === undefined || (controllers !== '' && !controllers!.split(',').includes('cpu'))) return [];
      // A container often has its own group mounted at the top, so the folders below that may not exist.
      return [...foldersUpward(group)].map((folder) => quotaIn(path.join(mount, controllers ? 'cpu' : '', folder)));
    });
  return Math.min(...quotas);
}

/** How many CPUs this process may use. Node 20 ignores a container's quota, and later ones miss a quota below 1. */
export function usableCpus(): number {
  const quota = process.platform === 'linux' ? cpuQuota() : Infinity;
  return Math.max(1, Math.min(availableParallelism(), Math.floor(quota)));
}
