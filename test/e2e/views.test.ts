import { afterAll, beforeAll, expect, test } from 'vitest';
import { FolderStore } from '../../shared/store/folder.ts';
import { temporaryFolders } from '../support/cli.ts';
import { COMPARISON, storeSweep } from '../support/stored.ts';
import {
  browserTests,
  button,
  downloaded,
  expectAccessible,
  expectTable,
  link,
  region,
  rmseText,
  soon,
  tableCells,
  withMargin,
} from './support/browser.ts';
import { csvRows, printedRows, served } from './support/served.ts';

const visit = browserTests();
const store = temporaryFolders()();
let id: string;
let server: Awaited<ReturnType<typeof served>>;
let exported: object[];

beforeAll(async () => {
  ({ id } = await storeSweep(new FolderStore(store), COMPARISON));
  server = await served([id, '--store', store]);
  exported = await printedRows(['export', id, '--store', store]);
});
afterAll(() => server?.stop());

const rowsOf = (name: string) => exported.filter(({ estimator, lag }) => estimator === name && lag === 0);
const rowAt = (name: string, gamma: number, lambda: number) =>
  rowsOf(name).find((row) => row.gamma === gamma && row.lambda === lambda);
const cellText = (page) => region(page, 'Picked cell').textContent();

test('the pointer and the keyboard read and pick cells, and the address keeps the view', async () => {
  const page = await visit(server.url);
  const map = page.getByRole('application', { name: /^Map/ });
  const { width, height } = await map.boundingBox();
  const corner = { position: { x: width - 5, y: height - 5 } };
  await map.hover(corner);
  await soon(() => page.locator('.tip').textContent()).toBe(
    `γ̄ = 0.9, λ̄ = 0.1${rmseText(rowAt('published', 0.9, 0.1))}`,
  );

  // The most accurate cell is the brightest, so the canvas is the same way up as its axes.
  const [bottomRight, topLeft] = await page.locator('canvas').evaluate((canvas) => {
    const green = (x, y) => canvas.getContext('2d').getImageData(x, y, 1, 1).data[1];
    return [green(canvas.width - 2, canvas.height - 2), green(2, 2)];
  });
  expect(bottomRight).toBeGreaterThan(topLeft + 100);

  await map.click(corner);
  await page.keyboard.press('ArrowLeft');
  await page.keyboard.press('ArrowLeft');
  await page.getByLabel('Estimator').selectOption({ label: 'mixture' });
  await soon(() => cellText(page)).toContain(`mixture filter${rmseText(rowAt('mixture', 0.4, 0.1))}`);
  await soon(() => page.url()).toBe(`${server.url}?estimator=mixture&at.gamma=0.4&at.lambda=0.1`);

  await link(page, 'Spec').click();
  await page.getByText('steps: 12').waitFor();
  await page.goBack();
  await soon(() => cellText(page)).toContain('At γ̄ = 0.4, λ̄ = 0.1');
  await page.reload();
  await soon(() => cellText(page)).toContain(`mixture filter${rmseText(rowAt('mixture', 0.4, 0.1))}`);
});

test('every metric agrees with the export', async () => {
  const page = await visit(`${server.url}?as=table&estimator=mixture&metric=consistency`);
  await expectTable(page, rowsOf('mixture'), (row) => row.consistency.toPrecision(3));
  await page.getByLabel('Metric').selectOption('diverged');
  await expectTable(page, rowsOf('mixture'), (row) => `${((100 * row.diverged) / row.runs).toFixed(1)}%`);
  await page.getByLabel('Metric').selectOption('gain');
  const { mean_rmse, prior_rmse } = rowAt('mixture', 0.9, 0.1);
  await soon(async () => (await tableCells(page)).at(-1).text).toBe(
    `${(100 * (1 - mean_rmse / prior_rmse)).toFixed(1)}%`,
  );
});

test('a difference is marked as within noise by its paired standard error, and the best view names winners', async () => {
  const page = await visit(`${server.url}?as=table&estimator=mixture`);
  await page.getByLabel('Difference').check();
  const isNoise = (row) => Math.abs(row.diff_first) <= 1.96 * row.diff_first_se;
  const marked = async () => (await tableCells(page)).filter(({ text }) => text.includes('within noise'));
  const expected = rowsOf('mixture').filter(isNoise);
  expect(expected.length).toBeGreaterThan(0);
  await soon(async () => new Set((await marked()).map(({ x, y }) => `${x} ${y}`))).toEqual(
    new Set(expected.map(({ gamma, lambda }) => `${gamma} ${lambda}`)),
  );
  const clear = rowAt('mixture', 0.9, 0.1);
  expect((await tableCells(page)).at(-1).text).toBe(withMargin(clear.diff_first, clear.diff_first_se));

  await page.getByLabel('Best').check();
  const winner = ({ x, y }) =>
    COMPARISON.estimators.toSorted((a, b) => rowAt(a, x, y).mean_rmse - rowAt(b, x, y).mean_rmse)[0];
  await page.getByRole('heading', { name: 'Best estimator' }).waitFor();
  const cells = await tableCells(page);
  expect(cells.map(({ text }) => text.split(' ')[0])).toEqual(cells.map(winner));
});

test('a limit gives the region that meets it, and a sentence', async () => {
  const page = await visit(`${server.url}/tolerance?at.gamma=0.9&as=table`);
  const limit = (rowAt('published', 0.9, 0.3).mean_rmse + rowAt('published', 0.9, 0.9).mean_rmse) / 2;
  await page.getByLabel('Largest acceptable RMSE').fill(String(limit));
  await soon(() => page.locator('.headline').textContent()).toBe('At γ̄ = 0.9, attacks up to λ̄ = 0.3 are tolerated.');
  for (const { x, y, text } of await tableCells(page)) {
    expect(text.includes('misses the limit')).toBe(rowAt('published', x, y).mean_rmse > limit);
  }
});

test('a replay is the run that the command line prints', async () => {
  const page = await visit(`${server.url}?at.gamma=0.4`);
  await link(page, 'Replay a run').click();
  await button(page, 'Next run').click();
  await page.getByText('run 2 · γ̄ = 0.4').first().waitFor();
  const cell = ['--set', 'gamma=0.4', '--set', 'lambda=0.3'];
  const steps = await printedRows(['replay', id, '--store', store, '--run', '2', ...cell]);
  await button(page, 'Download The signal and its estimates').click();
  const rows = csvRows((await downloaded(page, page.getByRole('button', { name: /^CSV/ }))).bytes);
  const shown = (name) => rows.filter(({ series }) => series === name);
  expect(shown('true signal').map(({ value, attacked }) => [value, attacked])).toEqual(
    steps.map((s) => [s.x1, s.attacked]),
  );
  expect(shown('published lag-2 smoother').map(({ value }) => value)).toEqual(steps.map((s) => s['published:x1_lag2']));
});

test('a chart downloads as SVG, PNG and CSV, and the sweep as its export', async () => {
  const page = await visit(server.url);
  const download = async (menu: string, choice: RegExp) => {
    await button(page, menu).click();
    return downloaded(page, page.locator('.menu-items:visible > *', { hasText: choice }));
  };
  const svg = await download('Download Mean RMSE', /^SVG/);
  expect(svg.name).toBe('surface.svg');
  const size = await page.evaluate((text) => {
    const root = new DOMParser().parseFromString(text, 'image/svg+xml').documentElement;
    return root.querySelector('parsererror') ? [] : [root.width.baseVal.value, root.height.baseVal.value];
  }, String(svg.bytes));
  const png = await download('Download Mean RMSE', /^PNG/);
  expect([png.bytes.readUInt32BE(16) / 4, png.bytes.readUInt32BE(20) / 4]).toEqual(size);
  const csv = csvRows((await download('Download Mean RMSE', /^CSV/)).bytes);
  expect(csv.map((row) => row.mean_rmse)).toEqual(
    csv.map((row) => rowAt('published', row.gamma, row.lambda).mean_rmse),
  );
  expect(csv).toHaveLength(12);
  expect(csvRows((await download('Export', /^Results/)).bytes)).toEqual(exported);
});

/** A map and a heading's buttons reach this far into their card's padding. */
const OVERHANG = 8;

/** Each view's address, and what shows that it has been drawn. */
const VIEWS = {
  '?view=side-by-side': '.cell-charts .recharts-line',
  '?view=best&as=table': '.map-table',
  '/tolerance': '.verdict-slice .recharts-line',
  '/figures': '.figure-cards .recharts-line',
  '/replay': '[aria-busy=false] .recharts-line',
  '/spec': '.line',
};

test.each(['?view=side-by-side', '/tolerance', '/figures', '/replay'])(
  'a chart stays in a box that narrows, even before it is drawn again: %s',
  async (view) => {
    const page = await visit(server.url + view);
    await page.locator(VIEWS[view]).first().waitFor();
    // Narrowed and measured in one task, so that no chart has heard of it.
    const spills = await page.locator('.line-plot, .map-plot').evaluateAll((boxes) =>
      boxes.map((box) => {
        const holder = box.parentElement;
        holder.style.cssText = `width: ${holder.clientWidth * 0.7}px; padding-inline: 0`;
        return holder.scrollWidth - holder.clientWidth;
      }),
    );
    expect(spills.length).toBeGreaterThan(0);
    expect(Math.max(...spills)).toBeLessThanOrEqual(OVERHANG);
  },
);

test.each([
  ['light, on a projector', { colorScheme: 'light', viewport: { width: 1920, height: 1080 } }],
  ['dark, on a phone', { colorScheme: 'dark', viewport: { width: 360, height: 740 } }],
])('every view is accessible and fits the screen: %s', async (_, options) => {
  const page = await visit(server.url, options);
  for (const [view, sign] of Object.entries(VIEWS)) {
    await page.goto(server.url + view);
    await page.locator(sign).first().waitFor();
    await expectAccessible(page);
  }
  const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const before = await paper();
  await page.getByRole('button', { name: /^Switch to/ }).click();
  await page.reload();
  await soon(paper).not.toBe(before);
  await button(page, 'How to read this').click();
  await expectAccessible(page);
});
