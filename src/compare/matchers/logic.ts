import { briefly } from '../format.js';
import { differs } from '../matcher.js';
import { deepMatcher, type Matcher } from './make.js';

/** Matches a value that matches every one of these. */
export function all(...expected: unknown[]): Matcher {
  return deepMatcher('all', expected, () => ({
    *compare(got) {
      for (const each of expected) {
        const difference = yield { got, expected: each };
        if (difference) return difference;
      }
      return undefined;
    },
  }));
}

/** Matches a value that matches at least one of these. */
export function any(...expected: unknown[]): Matcher {
  return deepMatcher('any', expected, (self) => ({
    *compare(got) {
      for (const each of expected) if (!(yield { got, expected: each })) return undefined;
      const advice =
        expected.length === 0 ? 'any() with no choices matches nothing. For any value, write ignore().' : undefined;
      return { ...differs(got, self), advice };
    },
  }));
}

/** Matches a value that matches none of these. */
export function none(...unwanted: unknown[]): Matcher {
  return deepMatcher('none', unwanted, (self) => ({
    *compare(got) {
      for (const each of unwanted) {
        if (yield { got, expected: each }) continue;
        return differs(got, self, () => `expected anything but ${briefly(each)}, got ${briefly(got)}`);
      }
      return undefined;
    },
  }));
}

function withClasses(name: string, expected: unknown, classes: boolean): Matcher {
  return deepMatcher(name, [expected], () => ({
    *compare(got) {
      return yield { got, expected, classes };
    },
  }));
}

/** Compares with `expected`, and ignores the classes of the objects at every depth. */
export function noclass(expected: unknown): Matcher {
  return withClasses('noclass', expected, false);
}

/** Inside `noclass`, compares the classes again. */
export function useclass(expected: unknown): Matcher {
  return withClasses('useclass', expected, true);
}
