import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import { workspace, writeFiles } from '../../support/workspace';
import { eventually } from '../support/eventually';
import { activate, command, openFile, setSetting, uriOf } from '../support/host';
import { click, rowAt, rowsOf, selection } from '../support/trees';

const pathOf = (file) => uriOf(file).fsPath;
const write = (files) => writeFiles(pathOf(''), files);
const shows = (view, label, expected) =>
  eventually(async () => assert.match((await rowAt(view, label)).text, expected));
const showsUsage = (table, expected) => shows('databaseExplorer', table, expected);

async function typeAndSave(file, text) {
  const document = await openFile(file);
  await vscode.window.activeTextEditor.edit((edit) => edit.insert(new vscode.Position(0, 0), text));
  await document.save();
}

describe('live updates', () => {
  let api;
  before(async () => (api = await activate()));

  it('wait for the first analysis', async () => {
    await typeAndSave('reports/export.py', '# Exports.\n');
    await setTimeout(1000);
    assert.equal(api.getAnalysis(), undefined);
    assert.equal(fs.existsSync(pathOf('.vscode')), false);
    await api.analyze();
  });

  it('change the tree and the saved results when a file is saved, with no command', async () => {
    await setTimeout(1000);
    let changes = 0;
    const subscription = api.onDidChange(() => changes++);
    await typeAndSave('reports/export.py', 'q = "SELECT balance FROM gift_vouchers"\n');
    await showsUsage('gift_vouchers', /1 read/);
    const saved = () => JSON.parse(fs.readFileSync(pathOf('.vscode/table_refs.json'), 'utf8'));
    await eventually(() => assert.equal(saved().summary.totalReferences, 73));
    subscription.dispose();
    assert.equal(changes, 1);
  });

  it('follow files that are created, renamed and deleted', async () => {
    write({ 'jobs/expire.sql': 'DELETE FROM gift_vouchers WHERE balance = 0;' });
    await showsUsage('gift_vouchers', /1 read · 1 write/);
    fs.renameSync(pathOf('jobs'), pathOf('nightly'));
    await eventually(async () =>
      assert.ok(
        (await rowsOf('databaseExplorer', 'gift_vouchers')).includes('expire.sql — 1 write · nightly'),
      ),
    );
    fs.rmSync(pathOf('nightly'), { recursive: true });
    await showsUsage('gift_vouchers', /1 read · 0 writes/);
  });

  it('follow a constant to the files that use it', async () => {
    const file = 'warehouse/src/main/java/shop/warehouse/Tables.java';
    write({ [file]: fs.readFileSync(pathOf(file), 'utf8').replace('stock_levels', 'gift_vouchers') });
    await showsUsage('gift_vouchers', /1 read · 1 write/);
  });

  it('take two thousand files as a batch', async () => {
    let changes = 0;
    const subscription = api.onDidChange(() => changes++);
    write(
      Object.fromEntries(
        Array.from({ length: 2000 }, (_, n) => [`reports/q${n}.sql`, 'SELECT 1 FROM audit_log;']),
      ),
    );
    await showsUsage('audit_log', /2,000 reads/);
    subscription.dispose();
    // A busy machine may pause the flood of events for long enough to split it.
    assert.ok(changes <= 3, `${changes} updates`);
  });

  it('redo the analysis for a changed setting', async () => {
    await setSetting('excludePatterns', ['reports/q*.sql']);
    await showsUsage('audit_log', /— 0 reads/);
  });

  it('keep the results while the schema is broken, and catch up once it is mended', async () => {
    const schema = fs.readFileSync(pathOf('tables_views.json'), 'utf8');
    write({ 'tables_views.json': '{\n  "tables": [1 2]\n}', 'late.sql': 'SELECT 1 FROM audit_log;' });
    await shows('configuration', /^tables_views.json:2/, /not valid JSON/);
    await click('configuration', /^tables_views.json:2/);
    assert.equal(selection(), 'tables_views.json:2 ');
    await showsUsage('orders', /9 reads/);
    write({ 'tables_views.json': schema.replace('"fax"', '"telex"') });
    await showsUsage('audit_log', /— 1 read/);
    assert.match((await rowAt('columnExplorer', 'customers', 'Columns', 'telex')).text, /unused/);
    assert.equal((await rowsOf('configuration')).length, 2);
  });

  it('stop when turned off, and catch up when turned on', async () => {
    await setSetting('editor.liveUpdates', false);
    await typeAndSave('late.sql', 'SELECT 2 FROM audit_log;\n');
    await setTimeout(1000);
    await showsUsage('audit_log', /— 1 read/);
    await setSetting('editor.liveUpdates', undefined);
    await showsUsage('audit_log', /— 2 reads/);
  });

  it('watch a source folder outside the workspace', async () => {
    const outside = workspace({ 'a.sql': 'SELECT 1 FROM reviews;' });
    await setSetting('sourceFolder', outside);
    await showsUsage('reviews', /— 1 read · 0 writes/);
    await eventually(async () => {
      writeFiles(outside, { 'b.sql': 'DELETE FROM reviews;' });
      await setTimeout(600);
      assert.match((await rowAt('databaseExplorer', 'reviews')).text, /1 write/);
    });
    await click('databaseExplorer', 'reviews', 'b.sql', /DELETE/);
    assert.match(selection(), /b\.sql:1 reviews$/);
    await command('clearSourceFolder');
    await showsUsage('reviews', /2 reads · 3 writes/);
  });
});
