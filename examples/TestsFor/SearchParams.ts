import { is, isDeeply } from 'testsfor';
import { describe, it, testCase } from 'testsfor/spec';

// Each test runs once for each case.
describe('URLSearchParams', () => {
  let params: URLSearchParams;

  testCase('from text', () => {
    params = new URLSearchParams('q=green+tea&page=2');
  });

  testCase('from an object', () => {
    params = new URLSearchParams({ q: 'green tea', page: '2' });
  });

  it('decodes a value', () => {
    is(params.get('q'), 'green tea');
  });

  it('keeps every value of a name', () => {
    params.append('page', '3');
    isDeeply(params.getAll('page'), ['2', '3']);
  });
});
