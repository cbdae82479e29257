export * from './assert/index.js';
export { dataFiles, type DataFiles, type DataFilesOptions } from './data/data-files.js';
export type { Reporter, ReporterContext, ReporterFactory, RunEvent } from './model/event.js';
export type { Entry, Failure, SuiteResult, TestResult } from './model/result.js';
