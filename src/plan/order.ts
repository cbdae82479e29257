import { activeProject } from '../load/root.js';
import { UsageError } from '../model/errors.js';
import type { Order, PlannedSuite, PlannedTest } from '../model/plan.js';
import type { NodeInfo } from '../model/result.js';
import { compareText, hashOf } from '../model/text.js';

type Node = PlannedSuite | PlannedTest;

function byName(a: NodeInfo, b: NodeInfo): number {
  return compareText(a.name, b.name) || compareText(a.file, b.file);
}

/** The files of `--compat` come after ours, in their runner's order. */
function inRunOrder(a: NodeInfo, b: NodeInfo): number {
  const project = activeProject();
  const placeOf = ({ file }: NodeInfo): number => project.suiteSource!.files.get(project.absolute(file)) ?? -1;
  return (project.settings.compat ? placeOf(a) - placeOf(b) : 0) || byName(a, b);
}

const randomPlace = ({ id }: NodeInfo, seed: number): number => hashOf(`${seed} ${id}`);

// Each node's place comes from its own id, so leaving some out never changes the order of the rest.
function shuffle(nodes: Node[], seed: number): void {
  const places = new Map(nodes.map((node) => [node, randomPlace(node.info, seed)]));
  nodes.sort((a, b) => places.get(a)! - places.get(b)!);
}

function sortWith(nodes: Node[], compare: Exclude<Order, string>): void {
  try {
    nodes.sort((a, b) => compare(a.info, b.info));
  } catch (error) {
    throw new UsageError(`The comparator for 'order' threw ${String(error)}. It gets two objects, each with a name.`);
  }
}

function arrange(nodes: Node[], order: Order, seed: number): void {
  if (order === 'sorted') nodes.sort((a, b) => byName(a.info, b.info));
  else if (order === 'random') shuffle(nodes, seed);
  else if (order !== 'declared') sortWith(nodes, order);
  for (const node of nodes) if ('children' in node) arrange(node.children, order, seed);
}

/** Puts suites, and all that is in them, in the order in which they run. */
export function putInOrder(suites: PlannedSuite[], order: Order, seed: number): void {
  suites.sort((a, b) => inRunOrder(a.info, b.info));
  if (order !== 'declared') arrange(suites, order, seed);
}

/** Compares top-level suites as `putInOrder` does, for an order that has a name. */
export function comparatorFor(order: Order, seed: number): (a: NodeInfo, b: NodeInfo) => number {
  if (order === 'declared') return inRunOrder;
  return order === 'random' ? (a, b) => randomPlace(a, seed) - randomPlace(b, seed) || byName(a, b) : byName;
}

/** Today's date as a number: 20260131. */
export function todaysSeed(): number {
  const today = new Date();
  return today.getFullYear() * 10_000 + (today.getMonth() + 1) * 100 + today.getDate();
}
