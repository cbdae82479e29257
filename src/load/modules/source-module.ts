import type { Import } from '../compiled.js';
import type { Unit } from '../unit.js';
import type { Foreign } from './foreign.js';
import { asNamespace, type Namespace } from './namespace.js';

export type Dependency = SourceModule | Foreign;

/** The state of a module that awaits at its top level, or that waits for one which does. */
export interface Pending {
  /** Modules that can go on at the same moment do so in this order. */
  order: number;
  /** How many of its dependencies it still waits for. */
  waitsFor: number;
  /** The modules that wait for it. */
  waiting: SourceModule[];
  /** Called when it has finished or failed. */
  listeners: (() => void)[];
}

/** One instance of an ES module. Making it runs none of the file's own code. */
export class SourceModule {
  #namespace: Namespace | undefined;
  /** Whether all that it passes on has been added. */
  isComplete = false;
  /** The read-only view of `namespace` that code gets. */
  sealed: Namespace | undefined;
  /** What each of `imports` leads to, once it is linked. */
  dependencies: Dependency[] = [];
  /** Whether its code has been given all of its imports. */
  isConnected = false;
  /** Whether its body has been run, or is waiting for its turn behind a top-level await. */
  started = false;
  /** If it is in a cycle, the member that was entered first. That one finishes last, and stands for them all. */
  cycleRoot: SourceModule | undefined;
  pending: Pending | undefined;
  failure: { error: unknown } | undefined;
  /** For a module with a top-level await: settles once `resume` would start its body at once. */
  ready: unknown;
  /** Called once its body has run. */
  onRun: (() => void) | undefined;
  /** Runs its body. */
  resume!: () => unknown;
  /** Makes an object with a getter for each of its own exports. */
  makeGetters!: () => object;
  /** Gives its code the namespaces of its dependencies. */
  bind!: (namespaces: (Namespace | undefined)[]) => void;

  constructor(readonly unit: Unit) {}

  /**
   * A getter for each export. Those that it passes on are added when they are asked for. It is made on first use, since
   * most modules behind a barrel are never read.
   */
  get namespace(): Namespace {
    return (this.#namespace ??= asNamespace(this.makeGetters()));
  }

  get file(): string {
    return this.unit.file;
  }

  get imports(): Import[] {
    return this.unit.facts.imports;
  }

  get root(): SourceModule {
    return this.cycleRoot?.root ?? this;
  }

  /** Reads a name from one of its imports. */
  imported(specifier: string, name: string): unknown {
    const holders = this.dependencies.filter((_, index) => this.imports[index]!.specifier === specifier);
    return holders.find(({ namespace }) => namespace && name in namespace)?.namespace![name];
  }
}
