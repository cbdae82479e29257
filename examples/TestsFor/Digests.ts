import { createHash } from 'node:crypto';
import { dataFiles, Has, is, TestClass } from 'testsfor';
import { Enum, Int, Str } from 'testsfor/types';

// The class runs once for each row. The digests in the file come from md5sum, sha1sum and sha256sum.
export class TestsForDigests extends TestClass {
  static override instances = dataFiles('examples/data/digests.csv');

  @Has({ isa: Enum('md5', 'sha1', 'sha256'), required: true }) algorithm!: string;
  @Has({ isa: Str, required: true }) input!: string;
  @Has({ isa: Int, required: true }) bits!: number;
  @Has({ isa: Str, required: true }) digest!: string;

  test_digest() {
    const digest = createHash(this.algorithm).update(this.input).digest();
    is(digest.toString('hex'), this.digest);
    is(digest.length * 8, this.bits);
  }
}
