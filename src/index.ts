export * from './assert/index.js';
export { dataFiles, type DataFiles, type DataFilesOptions } from './data/data-files.js';
