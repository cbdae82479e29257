import type { Suite, Test } from '../model/suite.js';
import { PREFIX } from '../model/test-files.js';
import { escapeRegExp } from '../model/text.js';

/** The ways to write a top-level name: a class's prefix is optional. */
function shortAndLong(name: string): string[] {
  return name.startsWith(PREFIX) && name !== PREFIX ? [name, name.slice(PREFIX.length)] : [name];
}

/** A node's full name, given that of its parent. */
export function joinName(parent: string, node: Suite | Test, name = node.name): string {
  return node.kind === 'instance' ? `${parent}[${name}]` : `${parent}.${name}`;
}

/** Every way to write a node's name, given those of its parent, which a top-level suite does not have. */
export function spellingsOf(node: Suite | Test, parents: readonly string[] | undefined): string[] {
  if (!parents) return node.kind === 'class' ? shortAndLong(node.name) : [node.name];
  const variant = node.kind === 'test' ? node.variant : undefined;
  const names = variant === undefined ? [node.name] : [node.name, node.name.slice(0, -` [${variant}]`.length)];
  return parents.flatMap((parent) => names.map((name) => joinName(parent, node, name)));
}

function wildcard(text: string): RegExp {
  return new RegExp(`^${text.split(/\*+/).map(escapeRegExp).join('[^.]*')}$`, 's');
}

/** A target, read as the name of a class, an instance, a block or a test. */
export class NameTarget {
  readonly text: string;
  #pattern: RegExp | undefined;
  readonly #head: RegExp | undefined;
  readonly #firstWord: string;

  constructor(given: string) {
    this.text = given.startsWith(`${PREFIX}::`) ? given.replace(/^[^.[]*/, (name) => name.replaceAll('::', '')) : given;
    this.#firstWord = given.includes('*') ? '' : this.text.split(/[.[ ]/, 1)[0]!;
    if (!given.includes('*')) return;
    this.#pattern = wildcard(this.text);
    this.#head = wildcard(this.text.split(/[.[]/, 1)[0]!);
  }

  get isPattern(): boolean {
    return this.#pattern !== undefined;
  }

  /** Turns wildcards off, for a `*` that is part of a real name. */
  takeLiterally(): void {
    this.#pattern = undefined;
  }

  matches(spelling: string): boolean {
    return spelling === this.text || (this.#pattern?.test(spelling) ?? false);
  }

  /** Rules files out by their text: it is true whenever `startsAt` is true for some name in the file. */
  mayBeIn(source: string): boolean {
    return source.includes(this.#firstWord);
  }

  /** Whether it could name a top-level suite of this name, or something in it. */
  startsAt(name: string): boolean {
    return shortAndLong(name).some((spelling) => {
      if (this.#head?.test(spelling) || this.matches(spelling)) return true;
      return this.text.startsWith(spelling) && '.[ '.includes(this.text[spelling.length]!);
    });
  }
}
