// Runs in the browser. Everything from the run is set as text, never as markup.
const STATUSES = ['failed', 'flaky', 'todo', 'skipped', 'passed'];
const PAGE = 100;
const OPEN_FAILURES = 20;
const SLOWEST = 10;
const COLOR_CLASSES = { 1: 'bold', 2: 'dim', 7: 'inverse', 31: 'red', 32: 'green', 33: 'yellow', 36: 'cyan' };
// oxlint-disable-next-line no-control-regex
const COLOR_CODE = /\x1b\[(\d+)m/g;

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId('data').textContent);
const rows = STATUSES.flatMap((status) => data.rows.filter((row) => row.status === status));
let matches = rows;

function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children.filter(Boolean));
  return node;
}

function timeText(milliseconds) {
  if (milliseconds >= 999.5) return `${(milliseconds / 1000).toFixed(2)} s`;
  return `${milliseconds.toFixed(milliseconds < 9.95 ? 1 : 0)} ms`;
}

// Colour codes nest: a code either opens a span or closes the innermost one.
function colored(text) {
  const open = [element('pre', '')];
  for (const [index, part] of text.split(COLOR_CODE).entries()) {
    if (index % 2 === 0) open.at(-1).append(part);
    else if (COLOR_CLASSES[part]) open.push(open.at(-1).appendChild(element('span', COLOR_CLASSES[part])));
    else if (open.length > 1) open.pop();
  }
  return open[0];
}

function bodyOf({ place, detail, command }) {
  const rerun = command && element('p', '', element('span', 'dim', 'To run again: '), element('code', '', command));
  return element('div', 'body', place && element('p', 'dim', place), detail && colored(detail), rerun);
}

function rowElement(row, index) {
  const tags = (row.tags ?? []).map((tag) => element('span', 'tag', tag));
  const summary = element(
    'summary',
    '',
    element('span', 'status', row.status),
    element('span', 'name', row.name, ...tags),
    element('span', 'time', row.status !== 'skipped' && timeText(row.duration)),
    row.remark && element('span', 'remark', row.remark),
  );
  const details = element('details', row.status, summary, bodyOf(row));
  details.open = matches.length === 1 || (row.status === 'failed' && index < OPEN_FAILURES);
  return details;
}

function showMore() {
  const from = byId('rows').childElementCount;
  const added = matches.slice(from, from + PAGE).map((row, index) => rowElement(row, from + index));
  const left = matches.length - from - added.length;
  byId('rows').append(...added);
  Object.assign(byId('more'), { hidden: left === 0, textContent: `Show ${Math.min(PAGE, left)} more of ${left}` });
  return added[0];
}

function textOf(row) {
  row.text ??= [row.name, row.place, row.remark, row.detail].join('\n').replace(COLOR_CODE, '').toLowerCase();
  return row.text;
}

function filter() {
  const words = byId('text').value.toLowerCase().split(/\s+/).filter(Boolean);
  const tag = byId('tag').value;
  const status = byId('statuses').querySelector(':checked').value;
  matches = rows.filter(
    (row) =>
      (status === 'all' || row.status === status) &&
      (!tag || row.tags?.includes(tag)) &&
      words.every((word) => textOf(row).includes(word)),
  );
  byId('shown').textContent = matches.length === rows.length ? rows.length : `${matches.length} of ${rows.length}`;
  byId('rows').replaceChildren();
  showMore();
}

function find(name) {
  byId('filters').reset();
  byId('text').value = name;
  filter();
  byId('rows').querySelector('summary')?.focus();
}

function drawFilters() {
  for (const status of ['all', ...STATUSES]) {
    const count = rows.filter((row) => status === 'all' || row.status === status).length;
    if (count === 0 && status !== 'all') continue;
    const radio = { type: 'radio', name: 'status', value: status, defaultChecked: status === 'all' };
    byId('statuses').append(element('label', '', Object.assign(element('input', ''), radio), `${status} ${count}`));
    if (status !== 'all') byId('shares').appendChild(element('div', status)).style.flexGrow = count;
  }
  const tags = [...new Set(rows.flatMap((row) => row.tags ?? []))].sort();
  for (const tag of tags) byId('tag').append(new Option(tag, tag));
  byId('tag').hidden = tags.length === 0;
}

function drawSlowest() {
  const timed = rows.filter((row) => row.status !== 'skipped' && row.duration > 0);
  const slowest = timed.sort((a, b) => b.duration - a.duration).slice(0, SLOWEST);
  for (const { name, duration } of slowest) {
    const button = element('button', '', element('span', 'name', name), element('span', 'time', timeText(duration)));
    button.style.setProperty('--share', `${(100 * duration) / slowest[0].duration}%`);
    button.addEventListener('click', () => find(name));
    byId('slowest').append(element('li', '', button));
  }
  byId('slowest').parentElement.hidden = slowest.length === 0;
}

// A lane is one stop for Tab, however many classes it holds; the arrows move within it.
function laneOf(worker, spans, end) {
  const lane = Object.assign(element('div', 'lane'), { tabIndex: 0, role: 'group', ariaLabel: `Worker ${worker}` });
  let current = 0;
  const point = (index) => {
    current = Math.max(0, Math.min(spans.length - 1, index));
    const { name, status, duration, start } = spans[current];
    document.querySelector('.pointed')?.classList.remove('pointed');
    lane.children[current].classList.add('pointed');
    byId('pointed').textContent = `${name} ${status} in ${timeText(duration)}, from ${timeText(start)}`;
  };
  for (const [index, { name, status, start, duration }] of spans.entries()) {
    const bar = lane.appendChild(element('div', duration > end / 100 ? `${status} wide` : status));
    Object.assign(bar.style, { left: `${(100 * start) / end}%`, width: `${(100 * duration) / end}%` });
    bar.addEventListener('pointerenter', () => point(index));
    bar.addEventListener('click', () => find(name));
  }
  lane.addEventListener('focus', () => point(current));
  lane.addEventListener('keydown', ({ key }) => {
    if (key === 'Enter') setTimeout(find, 0, spans[current].name);
    else point(current + ({ ArrowLeft: -1, ArrowRight: 1 }[key] ?? 0));
  });
  return lane;
}

function drawTimeline() {
  const spans = data.spans.sort((a, b) => a.worker - b.worker || a.start - b.start);
  const end = spans.reduce((last, span) => Math.max(last, span.start + span.duration), data.duration || 1);
  for (const worker of new Set(spans.map((span) => span.worker))) {
    const own = spans.filter((span) => span.worker === worker);
    byId('lanes').append(element('div', 'dim', `Worker ${worker}`), laneOf(worker, own, end));
  }
  byId('end').textContent = timeText(end);
  byId('pointed').textContent = 'Point at a class, or move along a lane with the arrow keys.';
  byId('timeline').hidden = spans.length === 0;
}

function onKey(event) {
  const { key, target } = event;
  const row = target.matches('summary') && target.parentElement;
  let next;
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (key === '/' && target !== byId('text')) next = byId('text');
  else if (key === 'ArrowDown' && target === byId('text')) next = byId('rows').querySelector('summary');
  else if (key === 'ArrowDown' && row) next = (row.nextElementSibling ?? showMore())?.firstChild;
  else if (key === 'ArrowUp' && row) next = row.previousElementSibling?.firstChild ?? byId('text');
  if (!next) return;
  event.preventDefault();
  next.focus();
}

const { classList } = document.documentElement;
const prefersDark = matchMedia('(prefers-color-scheme: dark)');
classList.toggle('dark', prefersDark.matches);
prefersDark.addEventListener('change', () => classList.toggle('dark', prefersDark.matches));
byId('theme').addEventListener('click', () => classList.toggle('dark'));
byId('filters').addEventListener('input', filter);
byId('filters').addEventListener('submit', (event) => event.preventDefault());
byId('more').addEventListener('click', () => showMore().firstChild.focus());
document.addEventListener('keydown', onKey);

if (data.aside) byId('aside').append(colored(data.aside));
else byId('aside').hidden = true;
drawFilters();
drawSlowest();
drawTimeline();
filter();
