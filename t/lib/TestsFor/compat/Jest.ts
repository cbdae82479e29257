import { Has, Tags, TestClass } from 'testsfor';
import { projectWithRunners, RELEASES, sameVerdicts } from '../../support/compat/differential.js';
import { COMPILED, CONFIGURED, DECLARING, ES_MODULES, MODULES } from '../../support/compat/jest-suites.js';

@Tags('slow')
export class TestsForJest extends TestClass {
  static instances = RELEASES;
  @Has({ required: true }) release;

  async test_declares_and_mocks_as_jest_does() {
    using project = projectWithRunners(this, this.release, { ...DECLARING, ...MODULES });
    await sameVerdicts(project, 'jest', { count: 61 });
  }

  async test_follows_the_configuration() {
    using project = projectWithRunners(this, this.release, CONFIGURED);
    await sameVerdicts(project, 'jest', { count: 5, args: ['--jobs', '2'] });
  }
}

@Tags('slow')
export class TestsForJestCompilers extends TestClass {
  async test_compiles_as_each_transformer_does() {
    using project = projectWithRunners(this, 'newest', COMPILED);
    await sameVerdicts(project, 'jest', { count: 9, env: { TS_NODE_TRANSPILE_ONLY: 'true' } });
  }

  async test_runs_es_modules() {
    using project = projectWithRunners(this, 'newest', ES_MODULES);
    await sameVerdicts(project, 'jest', { count: 4, env: { NODE_OPTIONS: '--experimental-vm-modules' } });
  }
}
