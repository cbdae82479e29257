export * from './assert/index.js';
