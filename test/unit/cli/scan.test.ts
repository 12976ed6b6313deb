import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { CLI, runCli } from '../../support/cli';
import { schemaJson } from '../../support/facts';
import { matchesFile } from '../../support/snapshot';
import { workspace } from '../../support/workspace';

const FILES = {
  'tables_views.json': schemaJson('plots(id*, site_id) sites(id*) sheds(id)'),
  'src/a.ts': 'db.query(`SELECT p.id FROM plots p JOIN sites s ON s.id = p.site_id`); // sheds',
  'src/b.sql': 'UPDATE plots SET site_id = 1; DELETE FROM tools;',
};
const filesIn = ({ stdout }) => [...new Set(JSON.parse(stdout).references.map(({ file }) => file))];

describe('acacia-db scan', () => {
  it('prints a summary and saves the results', () => {
    const root = workspace(FILES);
    const { stdout, stderr, status } = runCli(root, ['scan']);
    assert.deepEqual([status, stderr], [0, '']);
    matchesFile('test/snapshots/scan.txt', stdout);
    assert.deepEqual(fs.readdirSync(path.join(root, '.vscode')).sort(), ['.acacia-cache', 'table_refs.json']);
  });

  it('prints the JSON of the contract', () => {
    matchesFile('test/snapshots/scan.json', runCli(workspace(FILES), ['scan', '--json']).stdout);
  });

  it('takes an empty folder', () => {
    const { stdout, status } = runCli(workspace(), ['scan', '--json']);
    assert.deepEqual([status, JSON.parse(stdout).tables], [0, []]);
  });

  it("uses the editor's settings, unless flags say otherwise", () => {
    const root = workspace({ ...FILES, '.vscode/settings.json': '{ "acaciaDb.scanPatterns": ["**/*.ts"] }' });
    assert.deepEqual(filesIn(runCli(root, ['scan', '--json'])), ['src/a.ts']);
    assert.deepEqual(filesIn(runCli(root, ['scan', '--json', '--include=src/*', '--exclude', '**/a.*'])), [
      'src/b.sql',
    ]);
  });

  it('writes only where --out says, and no cache with --no-cache', () => {
    const [root, out] = [workspace(FILES), workspace()];
    runCli(out, ['scan', root, '--out', '.', '--no-cache', '--workers', '0']);
    assert.deepEqual(
      [fs.readdirSync(out), fs.existsSync(path.join(root, '.vscode'))],
      [['table_refs.json'], false],
    );
  });

  for (const [args, cause] of [
    [['scan', 'nowhere'], /nowhere: no such folder/],
    [['scan', '--schema', 'none.json'], /none.json: .*no such file/],
    [['scan', '--workers', 'many'], /whole number/],
    [['scna'], /Did you mean scan/],
  ]) {
    it(`exits with 2 for ${args.join(' ')}`, () => {
      const { stdout, stderr, status } = runCli(workspace(FILES), args);
      assert.deepEqual([status, stdout], [2, '']);
      assert.match(stderr, cause);
    });
  }

  it('goes on past what it may not read, and gives results that it may not save', () => {
    const root = workspace({ ...FILES, 'locked/c.sql': '', 'd.sql': '' });
    // Permissions do not hold for root, so the tool gives that up once it is loaded.
    const script = `require(${JSON.stringify(CLI)}); if (process.getuid() === 0) process.setuid(65534);`;
    const modes = { '..': 0o755, locked: 0, 'd.sql': 0, '.': 0o555 };
    for (const [file, mode] of Object.entries(modes)) fs.chmodSync(path.join(root, file), mode);
    const run = spawnSync(process.execPath, ['-e', script, 'scan', '--json', '--workers=0'], {
      cwd: root,
      encoding: 'utf8',
    });
    for (const file of Object.keys(modes)) fs.chmodSync(path.join(root, file), 0o755);
    assert.deepEqual([run.status, filesIn(run)], [0, ['src/a.ts', 'src/b.sql']]);
    assert.deepEqual(
      JSON.parse(run.stdout).skipped,
      ['d.sql', 'locked'].map((file) => ({ file, reason: 'permission denied' })),
    );
    assert.match(run.stderr, /results were not saved: .*table_refs.json: cannot write: permission denied/);
  });

  it('ends quietly when its reader has gone', async () => {
    const root = workspace({ ...FILES, 'many.sql': 'SELECT id FROM plots;\n'.repeat(5000) });
    const child = spawn(process.execPath, [CLI, 'scan', '--json'], { cwd: root });
    let errors = '';
    child.stderr.on('data', (data) => (errors += data));
    child.stdout.once('data', () => child.stdout.destroy());
    assert.deepEqual([(await once(child, 'close'))[0], errors], [0, '']);
  });

  it('leaves whole results when two scans save at once', async () => {
    const root = workspace({ ...FILES, 'many.sql': 'SELECT 1 FROM plots, sites;\n'.repeat(5000) });
    const scans = [1, 2].map(() => spawn(process.execPath, [CLI, 'scan'], { cwd: root, stdio: 'ignore' }));
    assert.deepEqual(
      (await Promise.all(scans.map((scan) => once(scan, 'close')))).map(([code]) => code),
      [0, 0],
    );
    assert.equal(
      JSON.parse(fs.readFileSync(path.join(root, '.vscode/table_refs.json'), 'utf8')).summary.totalReferences,
      10003,
    );
  });
});
