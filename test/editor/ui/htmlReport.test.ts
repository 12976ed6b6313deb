import assert from 'node:assert/strict';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium, type Page } from 'playwright-core';
import { runCli } from '../../support/cli';
import { workspace } from '../../support/workspace';
import { eventually } from '../support/eventually';
import { findChromium } from '../support/install';

const [TABLES, FILES] = [1000, 2000];
const ODD_NAME = '</script><img src=x onerror=alert(1)>';

/** Each file joins one table to the next. */
function largeProject() {
  const names = Array.from({ length: TABLES }, (_, at) => (at === 0 ? ODD_NAME : `t${at}`));
  const files = {
    '.vscode/settings.json': JSON.stringify({ 'acaciaDb.heatmap': { maxTables: TABLES, maxFiles: FILES } }),
    'tables_views.json': JSON.stringify({
      tables: names.map((name) => ({ name, columns: ['id', 'next_id'] })),
    }),
  };
  for (let at = 0; at < FILES; at++)
    files[`f${at}.sql`] =
      `SELECT 1 FROM "${names[at % TABLES]}" a JOIN "${names[(at + 1) % TABLES]}" b ON b.id = a.next_id`;
  return workspace(files);
}

describe('the HTML report, with no editor and no network', () => {
  const complaints: string[] = [];
  let browser: Browser;
  let page: Page;
  before(async () => {
    const root = largeProject();
    assert.equal(runCli(root, ['report', '-o', 'report.html']).status, 0);
    browser = await chromium.launch({ executablePath: findChromium() });
    page = await browser.newPage({ offline: true });
    page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    await page.goto(pathToFileURL(path.join(root, 'report.html')).href);
  });
  afterEach(() => assert.deepEqual(complaints, []));
  after(() => browser?.close());

  it('draws only the cells in view of the largest heatmap, with labels that stay', async () => {
    await page.getByText('1,000 tables × 2,000 files').waitFor();
    const matrix = page.locator('.matrix');
    const firstLabel = page.locator('text.table').first();
    const { x } = await firstLabel.evaluate((label) => ({ x: label.getBoundingClientRect().right }));
    await matrix.evaluate((element) => element.scrollTo(element.scrollWidth, element.scrollHeight));
    await page
      .locator(`.cell[data-column="${FILES - 1}"]`)
      .first()
      .waitFor();
    assert.equal(
      Math.round(await firstLabel.evaluate((label) => label.getBoundingClientRect().right)),
      Math.round(x),
    );
    assert.ok((await matrix.locator('*').count()) < 1000);
  });

  it('focuses the diagram on a table of a list, whose name stays text', async () => {
    await page.getByRole('link', { name: ODD_NAME }).first().click();
    await page.locator('.focused', { hasText: ODD_NAME }).waitFor();
    await eventually(async () => assert.equal(await page.locator('#graph [data-table]').count(), 3));
    assert.equal(await page.locator('img').count(), 0);
  });

  it('pans by dragging, without taking it for a click', async () => {
    const box = page.locator('#graph [data-table=t1]');
    const before = await box.boundingBox();
    await page.mouse.move(before.x + 10, before.y + 10);
    await page.mouse.down();
    await page.mouse.move(before.x + 60, before.y + 10, { steps: 5 });
    await page.mouse.up();
    assert.equal(Math.round((await box.boundingBox()).x - before.x), 50);
    assert.equal(await page.getByLabel('Focus').inputValue(), ODD_NAME);
  });

  it('sorts a list', async () => {
    const list = page.locator('table').last();
    for (let click = 0; click < 2; click++) await list.getByRole('button', { name: 'Table: sort' }).click();
    assert.equal(await list.locator('td').first().textContent(), 't999');
  });
});
