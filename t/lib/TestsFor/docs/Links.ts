import fs from 'node:fs';
import path from 'node:path';
import { isDeeply, TestClass } from 'testsfor';
import { CHECKOUT } from '../../support/project.js';
import { manual, Page } from './page.js';

function relativeLinks(page) {
  return [...page.all('link'), ...page.all('image')].map(({ href }) => href).filter((href) => !/^\w+:/.test(href));
}

function brokenLinks(page) {
  return relativeLinks(page).filter((href) => {
    const [file, anchor] = href.split('#');
    const name = path.join(path.dirname(page.name), file);
    if (!fs.existsSync(path.join(CHECKOUT, name))) return true;
    return anchor !== undefined && !(file ? new Page(name) : page).anchors.includes(anchor);
  });
}

export class TestsForDocLinks extends TestClass {
  test_each_leads_to_a_file_and_a_heading() {
    for (const page of [...manual(), new Page('examples/README.md'), new Page('CONTRIBUTING.md')])
      isDeeply(brokenLinks(page), [], page.name);
  }

  test_the_readme_leads_to_every_page() {
    const [readme, ...pages] = manual();
    const links = relativeLinks(readme);
    isDeeply(
      pages.map(({ name }) => name).filter((name) => !links.includes(name)),
      [],
    );
  }

  test_a_broken_one_is_found() {
    const text = '# `--a` and b\n\n[1](#--a-and-b) [2](#c) [3](../LICENSE) [4](gone.md) [5](../README.md#gone)';
    isDeeply(brokenLinks(new Page('docs/page.md', text)), ['#c', 'gone.md', '../README.md#gone']);
  }
}
