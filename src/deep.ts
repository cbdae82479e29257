export { cmpBag, cmpDeeply, cmpMethods, cmpSet, eqDeeply } from './assert/deep.js';
export { arrayEach, bag, set, subbagof, subsetof, superbagof, supersetof } from './compare/matchers/collections.js';
export { all, any, noclass, none, useclass } from './compare/matchers/logic.js';
export type { Matcher } from './compare/matchers/make.js';
export { hashEach, methods, objIsa, subhashof, superhashof } from './compare/matchers/objects.js';
export { bool, code, ignore, num, re, shallow, str } from './compare/matchers/values.js';
