import type { Import } from '../compiled.js';
import type { Foreign } from './foreign.js';
import type { Namespace } from './namespace.js';
import type { Unit } from '../unit.js';

export type Dependency = SourceModule | Foreign;

/** One instance of a file with module syntax. Making it runs none of the file's own code. */
export class SourceModule {
  namespace!: Namespace;
  /** What each of `imports` leads to, once it is linked. */
  dependencies: Dependency[] = [];
  /** Whether its body has been run, or is waiting for its turn behind a top-level await. */
  started = false;
  /** Set while it, or something that it imports, is held up by a top-level await. */
  pending: Promise<void> | undefined;
  failure: { error: unknown } | undefined;
  /** The names that it exports as types only. */
  readonly types: Set<string>;
  /** For a module with a top-level await: settles once `resume` would start its body at once. */
  ready: unknown;
  /** Called once its body has run. */
  onRun: (() => void) | undefined;
  /** Runs its body. */
  resume!: () => unknown;
  /** Gives its code the namespaces of its dependencies. */
  bind!: (namespaces: (Namespace | undefined)[]) => void;

  constructor(readonly unit: Unit) {
    this.types = new Set(unit.facts.types);
  }

  get file(): string {
    return this.unit.file;
  }

  /** What a specifier among its imports leads to. */
  dependencyFor(specifier: string): Dependency {
    const isNamed = (each: Import): boolean => each.specifier === specifier;
    const needed = this.imports.findIndex((each) => isNamed(each) && !each.elidable);
    const all = this.dependencies.filter((_, index) => isNamed(this.imports[index]!));
    return this.dependencies[needed] ?? all.find((each) => each instanceof SourceModule) ?? all[0]!;
  }

  get imports(): Import[] {
    return this.unit.facts.imports;
  }
}
