/** First and last line, counted from 1, decorators included. */
export interface Lines {
  line: number;
  endLine: number;
  /** The columns of the first and the last character, counted from 1. */
  column: number;
  endColumn: number;
}

export function containsPlace(lines: Lines, { line = 0, column = 0 }: { line?: number; column?: number }): boolean {
  const isPastStart = line > lines.line || (line === lines.line && column >= lines.column);
  return isPastStart && (line < lines.endLine || (line === lines.endLine && column <= lines.endColumn));
}

/** A member as the source declares it. Overload signatures, abstract and `declare` members are left out. */
export interface MemberOutline extends Lines {
  name: string;
  kind: 'method' | 'accessor' | 'field';
  static: boolean;
  /** Set for a field that is declared with `accessor`. */
  auto?: true;
  /** Set for one that is `private` or `protected`. */
  hidden?: true;
  /** The names of its decorators: `Tests` for `@Tests(2)`. */
  decorators: string[];
}

/**
 * A class declaration, or a class expression that has a name or is given to a variable or an export. A `TestsFor*`
 * variable that a call fills and nothing exports stands here too, as a class with no members.
 */
export interface ClassOutline extends Lines {
  name: string;
  abstract: boolean;
  /** The source text of the superclass expression. */
  extends?: string;
  /** Whether the source exports it, by `export` or by an assignment to `exports` or `module.exports`. */
  exported: boolean;
  /** Whether it is outside every function. */
  topLevel: boolean;
  /** Set for a declaration inside a function, which can only be used by its name. */
  local?: true;
  members: MemberOutline[];
  /** The names of its `abstract` members that are not optional, if it has any. */
  abstractMembers?: string[];
  /** The names of its `declare` fields, if it has any. */
  declaredMembers?: string[];
}

/** What a file's source says that its loaded module cannot. */
export interface Outline {
  classes: ClassOutline[];
  /** Every call of `describe` or `it`, under whatever name it was imported. */
  blocks: Lines[];
}

/** The usual names of a `done` callback. */
export const CALLBACK_NAMES = ['done', 'callback', 'cb', 'next', 'finish', 'finished'];
