import { CLASS_MADE, PREFIX } from '../../model/test-files.js';
import type { Rewrite } from './rewrite.js';

const MAY_MAKE_TESTS = new RegExp(`\\btest_|['"]testsfor|${PREFIX}`);

/** Has each subclass that a function makes announce itself, so that a test class which nothing runs is noticed. */
export const announceFactoryClasses: Rewrite = {
  name: 'factory-classes',
  apply({ job, tree, edits }) {
    if (!MAY_MAKE_TESTS.test(job.source) && !job.file.includes(PREFIX)) return;
    tree.walk(['extends'], (node, _parent, topLevel) => {
      if (topLevel || !node.superClass || node.declare) return;
      edits.before(node.span.end - 1, `;static{globalThis[Symbol.for('${CLASS_MADE}')]?.(this)}`);
    });
  },
};
