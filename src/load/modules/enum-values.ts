import { safely } from '../../model/errors.js';
import type { Constant } from '../compiled.js';
import { operate } from '../operate.js';
import { declarationAt, type Declared } from './declared.js';

// tsc writes the value of an enum's member in place, so a cycle of imports can read it before the enum's file has run.
// Here such a value comes from that file's facts.

/** `open` has the members that are being computed, which may refer to each other. */
function valueOf(constant: Constant, file: string, open: Constant[] = []): Constant | undefined {
  if (typeof constant !== 'object') return constant;
  if (open.includes(constant)) return undefined;
  if ('operator' in constant) {
    const [a, b] = constant.operands.map((each) => valueOf(each, file, open));
    return operate(constant.operator, a, b);
  }
  const [found, [member]] = declarationAt(constant.from, file, constant.path);
  if (typeof found !== 'object') return undefined;
  const value = found.facts.enums?.[found.name]?.find(([name]) => name === member)?.[1];
  return value === undefined ? undefined : valueOf(value, found.file, [...open, constant]);
}

/** An imported value in the declaration of an enum. */
export function earlyMember(file: string, constant: Constant, read: () => unknown): unknown {
  return safely(read) ?? valueOf(constant, file) ?? read();
}

/** What stands for an exported `const enum` until its declaration has run. */
export function earlyEnum({ file, facts, name }: Omit<Declared, 'isType'>): object | undefined {
  if (!facts.constEnums?.includes(name)) return undefined;
  return Object.fromEntries(facts.enums![name]!.map(([member, value]) => [member, valueOf(value, file)]));
}
