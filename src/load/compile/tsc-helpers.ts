import { HELPER_PREFIX, LOADER } from '../compiled.js';
import { declaredBy } from './node.js';
import type { Rewrite } from './rewrite.js';

const HELPERS = ['__decorate', '__param', '__metadata'];

/** tsc puts its decorator helpers in each file that has decorators, so such a file can `declare` and call them. */
export const declaredHelpers: Rewrite = {
  name: 'declared-helpers',
  apply({ job, tree, edits }) {
    if (!job.settings.legacyDecorators || !job.source.includes('declare')) return;
    for (const statement of tree.program.body) {
      const name = statement.declare ? declaredBy(statement)[0]?.value : undefined;
      if (!name || !HELPERS.includes(name)) continue;
      const helper = `${LOADER}.helper('${HELPER_PREFIX}_ts${name.slice(1)}')._`;
      edits.replace(statement, `function ${name}(...args){return ${helper}(...args)}`);
    }
  },
};
