import { createRequire } from 'node:module';
import { isDeeply, TestClass } from 'testsfor';
import { docCoverageOk, publicOk, versionOk } from 'testsfor/meta';

// A name that is released has to be kept, so adding one here is a decision.
const EXPORTS = {
  index: `After Around Before Each Fixture Has Requires Retry Skip Tags Test TestClass TestRole Tests Timeout Todo
    TopTest alwaysExplain bailOnFail bailOut canOk clearFixture cmpOk containsString countAssertion dataFiles
    defineAssertion defineConfig diag dieOnFail diesOk doneTesting eqOrDiff eventually exception explain fail forkTest
    hadNoWarnings hasFixture importOk inlineSnapshotOk intercept is isDeeply isString isStringNoWs isaOk isnt lacksString
    like likeString livesAnd livesOk newOk note ok pass plan restoreFail runClass runCli runTests
    setFailureHandler shouldntWarn show skip snapshotOk subtest tapTest throwsOk timeit todo todoSkip unlike
    unlikeString warningIs warningLike warnings warningsAre warningsExist warningsLike`,
  deep: `all any arrayEach bag bool cmpBag cmpDeeply cmpMethods cmpSet code eqDeeply hashEach ignore methods
    noclass none num objIsa re set shallow str subbagof subhashof subsetof superbagof superhashof supersetof
    useclass`,
  types: `AllOf Any AnyOf ArrayRef Bool CodeRef ConsumerOf Defined Enum FileHandle HasMethods HashRef InstanceOf
    Int Item Maybe Num Obj Ref RegexpRef Str Undef Value defineParameterizedType defineType makeOptional`,
  spec: `afterAll afterEach aroundEach beforeAll beforeCase beforeEach describe it testCase withTests`,
  mock: `control fakeTimers hideModule importFresh mockClass mockModule mockObject spy strictObject takeover`,
  meta: `attributeOptionsOk classApiOk definedAtOk docCoverageOk doesOk hasAttributeOk hasMethodOk isAnonOk
    isClassOk isFastest isImmutableOk isPristineOk isRoleOk metaOf methodFromOk methodIsAccessorOk
    namespacesClean not objectOk publicOk requiresMethodOk roleWrapsOk validateAttribute validateClass
    validateRole versionAllSame versionOk`,
};

const require = createRequire(import.meta.url);
const subpathOf = (entry) => (entry === 'index' ? '' : `/${entry}`);

export class TestsForPublicApi extends TestClass {
  test_nothing_else_is_importable() {
    const subpaths = Object.keys(EXPORTS).map((entry) => `.${subpathOf(entry)}`);
    isDeeply(Object.keys(require('../../../package.json').exports), subpaths);
    versionOk();
  }

  async test_each_entry_point_exports_exactly_its_names() {
    for (const [entry, text] of Object.entries(EXPORTS)) {
      const names = text.split(/\s+/);
      publicOk(await import(`testsfor${subpathOf(entry)}`), names, `${entry}, in a run`);
      publicOk(require(`../../../dist/${entry}.js`), names, `${entry}, as Node loads it`);
    }
  }

  test_each_export_has_a_doc_comment() {
    for (const entry of Object.keys(EXPORTS)) docCoverageOk(`src/${entry}.ts`);
  }
}
