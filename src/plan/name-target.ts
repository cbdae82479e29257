import type { Suite, Test } from '../model/suite.js';
import { PREFIX } from '../model/test-files.js';
import { escapeRegExp } from '../model/text.js';

/** The ways to write a top-level name: a class's prefix is optional. */
function shortAndLong(name: string): string[] {
  return name.startsWith(PREFIX) && name !== PREFIX ? [name, name.slice(PREFIX.length)] : [name];
}

/** A node's full name, given that of its parent. */
export function joinName(parent: string, node: Suite | Test, name = node.name): string {
  return node.kind === 'instance' ? `${parent}[${name}]` : `${parent}${node.separator ?? '.'}${name}`;
}

/** A node's own name, and for a test that has cases, also that name without the case. */
export function namesOf(node: Suite | Test): string[] {
  const variant = node.kind === 'test' ? node.variant : undefined;
  return variant === undefined ? [node.name] : [node.name, node.name.slice(0, -` [${variant}]`.length)];
}

/** Every way to write a node's name, given those of its parent, which a top-level suite does not have. */
export function spellingsOf(node: Suite | Test, parents: readonly string[] | undefined): string[] {
  if (!parents) return node.kind === 'class' ? shortAndLong(node.name) : [node.name];
  return parents.flatMap((parent) => namesOf(node).map((name) => joinName(parent, node, name)));
}

function wildcard(...texts: string[]): RegExp {
  const patterns = [...new Set(texts)].map((text) => text.split(/\*+/).map(escapeRegExp).join('[^.]*'));
  return new RegExp(`^(?:${patterns.join('|')})$`, 's');
}

/** A target, read as the name of a class, an instance, a block or a test. */
export class NameTarget {
  /** With the `::` of a Perl class name removed. A block's name may contain `::`, so `given` is tried too. */
  readonly text: string;
  #pattern: RegExp | undefined;
  readonly #head: RegExp | undefined;
  readonly #firstWord: string;

  constructor(readonly given: string) {
    this.text = given.replace(/^[^.[]*/, (name) => name.replaceAll('::', ''));
    this.#firstWord = /\*|::/.test(given) ? '' : given.split(/[.[ ]/, 1)[0]!;
    if (!given.includes('*')) return;
    this.#pattern = wildcard(this.text, given);
    this.#head = wildcard(...[this.text, given].map((text) => text.split(/[.[]/, 1)[0]!));
  }

  get isPattern(): boolean {
    return this.#pattern !== undefined;
  }

  /** Turns wildcards off, for a `*` that is part of a real name. */
  takeLiterally(): void {
    this.#pattern = undefined;
  }

  matches(spelling: string): boolean {
    return this.equals(spelling) || (this.#pattern?.test(spelling) ?? false);
  }

  equals(spelling: string): boolean {
    return spelling === this.text || spelling === this.given;
  }

  /** Rules files out by their text: it is true whenever `startsAt` is true for some name in the file. */
  mayBeIn(source: string): boolean {
    return source.includes(this.#firstWord);
  }

  /** Whether it could name a top-level suite of this name, or something in it. */
  startsAt(name: string): boolean {
    return shortAndLong(name).some((spelling) => {
      if (this.#head?.test(spelling) || this.matches(spelling)) return true;
      return [this.text, this.given].some(
        (text) => text.startsWith(spelling) && '.[ '.includes(text[spelling.length]!),
      );
    });
  }
}
