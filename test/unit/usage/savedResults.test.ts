import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { writeAtomically } from '../../../src/common/atomicWrite';
import { Project } from '../../../src/usage/project';
import { projectOf } from '../../support/facts';
import { matchesFile } from '../../support/snapshot';
import { workspace, writeFiles } from '../../support/workspace';

const TABLES = 'hives(id*, yard_id) yards(id*) jars(id) idle(id)';
const FILES = {
  'b.sql': 'SELECT h.* FROM hives h JOIN yards y ON y.id = h.yard_id; -- jars',
  'a.py': 'run("DELETE FROM jars")\nrun("DELETE FROM jars")\nrun("SELECT id FROM " + name)',
};

async function saved(settings = {}) {
  const project = projectOf(TABLES, FILES, settings, { useCache: false });
  await project.analyze();
  await project.save();
  return project;
}
const textOf = (project) => fs.readFileSync(project.resultsFile, 'utf8');
const reopen = ({ root, settings }) => new Project({ root, settings, workers: 0 });
const withResults = (text) => projectOf(TABLES, { ...FILES, '.vscode/table_refs.json': text });

describe('table_refs.json', () => {
  it('has the same bytes for the same tree, wherever it is', async () => {
    matchesFile('test/snapshots/table_refs.json', textOf(await saved()));
  });

  it('is thinned in its lists alone', async () => {
    const [thin, full] = [await saved(), await saved({ filterToRelationshipsOnly: false })].map((project) =>
      JSON.parse(textOf(project)),
    );
    assert.deepEqual([Object.keys(thin.files), Object.keys(full.files)], [['b.sql'], ['a.py', 'b.sql']]);
    assert.deepEqual(thin.summary, full.summary);
    assert.doesNotMatch(JSON.stringify(full), /idle/);
  });

  it('opens with true counts and no scan', async () => {
    const project = await saved();
    for (const file of Object.keys(FILES)) fs.rmSync(path.join(project.root, file));
    const counts = (analysis) =>
      JSON.stringify([
        analysis.summary,
        analysis.links,
        analysis.relationships,
        analysis.unresolved,
        analysis.schema.tables.map(({ name }) => [analysis.usageOf(name), analysis.columnUsageOf(name)]),
      ]);
    assert.deepEqual(
      JSON.parse(counts(await reopen(project).restore())),
      JSON.parse(counts(project.analysis)),
    );
  });

  it('opens as format 1 was first written', async () => {
    const analysis = await withResults(
      fs.readFileSync(path.join(__dirname, '../../fixtures/table_refs.v1.json')),
    ).restore();
    assert.deepEqual(
      [analysis.usageOf('jars').deletes, analysis.usageOf('hives').reads, analysis.links.length],
      [2, 1, 1],
    );
  });

  it("opens Acacia DB's own, with Windows paths and references as strings", async () => {
    const files = {
      'C:\\work\\shop\\b.sql': ['1;17;HIVES', { line: 1, column: 30, tableName: 'yards' }],
      'D:\\gone.sql': ['2;1;old;table'],
    };
    const analysis = await withResults(JSON.stringify({ generatedAt: 'once', files })).restore();
    assert.deepEqual(
      analysis.referencesTo('hives').map(({ file, line, column, counted }) => [file, line, column, counted]),
      [['b.sql', 1, 17, true]],
    );
    assert.equal(analysis.usageOf('old;table').usageCount, 1);
    assert.deepEqual(analysis.relationships, [{ table1: 'hives', table2: 'yards', occurrences: 1 }]);
  });

  for (const [fault, text, cause] of [
    ['cut short', '{ "files": {\n "a": [', /table_refs.json:2:\d+: not valid JSON/],
    ['in a merge conflict', '{\n<<<<<<< ours\n}', /merge conflict/],
    ['of another shape', '[]', /has no "files"/],
    ['holding no references', '{ "files": { "a": [7] } }', /7 under "a" is not a reference/],
  ]) {
    it(`is refused when ${fault}, and rewritten by an analysis`, async () => {
      const project = withResults(text);
      await assert.rejects(project.restore(), cause);
      await project.analyze();
      await project.save();
      assert.equal(JSON.parse(textOf(project)).summary.totalReferences, 4);
    });
  }

  it('is left alone when a newer release wrote it', async () => {
    const project = withResults('{ "formatVersion": 2 }');
    await assert.rejects(project.restore(), /newer Acacia DB/);
    await project.analyze();
    await assert.rejects(project.save(), /newer Acacia DB/);
    assert.equal(textOf(project), '{ "formatVersion": 2 }');
  });

  it('is left alone, and still opens, when the schema is malformed', async () => {
    const project = await saved();
    const before = textOf(project);
    writeFiles(project.root, { 'tables_views.json': '{\n "tables": [}' });
    await assert.rejects(project.analyze(), /tables_views.json:2:\d+: not valid JSON/);
    await project.save();
    assert.equal(textOf(project), before);
    assert.equal((await reopen(project).restore()).usageOf('jars').usageCount, 2);
  });
});

describe('an atomic write', () => {
  const existing = () => path.join(workspace({ 'a.json': 'old' }), 'a.json');
  const folderOf = (file) =>
    fs
      .readdirSync(path.dirname(file))
      .map((name) => fs.readFileSync(path.join(path.dirname(file), name), 'utf8'));

  it('keeps the old file when the disk fills', async () => {
    const file = existing();
    function* chunks() {
      yield 'x'.repeat(1 << 20);
      throw Object.assign(new Error('full'), { code: 'ENOSPC' });
    }
    await assert.rejects(writeAtomically(file, chunks()), /a.json: cannot write: the disk is full/);
    assert.deepEqual(folderOf(file), ['old']);
  });

  it('keeps the old file when the process is killed, and the next write clears the draft', async () => {
    const file = existing();
    const script = `require(${JSON.stringify(require.resolve('../../../src/common/atomicWrite'))}).writeAtomically(${JSON.stringify(file)},
      (function* () { yield 'x'.repeat(1 << 20); process.kill(process.pid, 'SIGKILL'); })())`;
    assert.equal(spawnSync(process.execPath, ['--require', 'tsx/cjs', '-e', script]).signal, 'SIGKILL');
    assert.deepEqual(
      folderOf(file).map(({ length }) => length),
      [3, 1 << 20],
    );
    await writeAtomically(file, ['new']);
    assert.deepEqual(folderOf(file), ['new']);
  });

  it('leaves one whole file when several write at once', async () => {
    const file = existing();
    await Promise.all(
      [...'abcd'].map((letter) => writeAtomically(file, Array(8).fill(letter.repeat(1 << 18)))),
    );
    assert.deepEqual(
      folderOf(file).map((text) => [text.length, new Set(text).size]),
      [[1 << 21, 1]],
    );
  });
});
