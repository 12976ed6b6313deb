import assert from 'node:assert/strict';
import { buildHeatmap, firstSiteOf } from '../../../src/reports/heatmap';
import { isPageMessage } from '../../../src/reports/pages';
import { Project } from '../../../src/usage/project';
import { sliceOf } from '../../../src/webviews/heatmap/slice';
import { analyze } from '../insights/analyze';

const FILES = {
  'tables_views.json': '{ "tables": ["ants", "bees", "cats", "dogs"] }',
  'a/one.sql': '-- dogs\nSELECT 1 FROM ants;',
  'b/two.sql': 'SELECT 1 FROM cats;\nDELETE FROM cats;\nSELECT 1 FROM bees;',
  'b/three.sql': 'UPDATE cats SET x = 1;\nINSERT INTO bees (x) VALUES (1);',
};
const ROOMY = { maxTables: 50, maxFiles: 100 };

function check(matrix, options, expected: string[]) {
  const { rows, columns } = sliceOf(matrix, { mode: 'all', tableFilter: '', pathFilter: '', ...options });
  const cellsOf = ({ cells }) =>
    [...cells].map(([column, { value, cell }]) => `${columns[column].name}=${value}${cell[4]}`);
  assert.deepEqual(
    rows.map((row) => [row.name, row.total, ...cellsOf(row)].join(' ')),
    expected,
  );
}

describe('the heatmap', () => {
  let analysed;
  before(async () => (analysed = await analyze(FILES)));

  it('ranks before it caps, says what it cut, and sums folders over every file', async () => {
    const { file, folder } = await buildHeatmap(analysed.analysis, { maxTables: 2, maxFiles: 1 });
    check(file, {}, ['cats 2 b/two.sql=2RD', 'bees 1 b/two.sql=1R']);
    assert.match(file.warning, /2 of 3 tables .* 1 of 3 files/);
    check(folder, {}, ['cats 3 b/=3RUD', 'bees 2 b/=2CR']);
  });

  it('filters, and switches between reads and writes', async () => {
    const { file } = await buildHeatmap(analysed.analysis, ROOMY);
    assert.equal(file.warning, undefined);
    check(file, { mode: 'writes' }, ['cats 2 b/two.sql=1RD b/three.sql=1U', 'bees 1 b/three.sql=1C']);
    check(file, { mode: 'reads', tableFilter: 'TS', pathFilter: 'one' }, ['ants 1 a/one.sql=1R']);
    check(file, { tableFilter: 'dogs' }, []);
  });

  it('is the same from table_refs.json alone', async () => {
    const { project, analysis, settings } = analysed;
    await project.save();
    const restored = await new Project({
      root: project.root,
      settings,
      workers: 0,
      useCache: false,
    }).restore();
    assert.ok(restored.isRestored);
    assert.deepEqual(await buildHeatmap(restored, ROOMY), await buildHeatmap(analysis, ROOMY));
  });

  it('opens the first line of a cell, and nothing for a cell that is not there', () => {
    const open = (path, grouping, only?) => {
      const site = firstSiteOf(analysed.analysis, { table: 'cats', path, grouping, only });
      return site && `${site.file}:${site.line}`;
    };
    assert.equal(open('b/two.sql', 'file'), 'b/two.sql:1');
    assert.equal(open('b/', 'folder', 'writes'), 'b/two.sql:2');
    assert.equal(open('b/three.sql', 'file', 'reads'), undefined);
    assert.equal(open('../outside.sql', 'file'), undefined);
  });

  it('takes only well-formed messages', () => {
    const cell = { type: 'openCell', table: 'a', path: 'b', grouping: 'file' };
    const malformed = [
      null,
      'ready',
      { type: 'constructor' },
      { ...cell, path: ['b'] },
      { ...cell, only: 'file' },
      { type: 'openPlace', file: 'a', line: 0, column: 1 },
    ];
    assert.deepEqual([cell, ...malformed].filter(isPageMessage), [cell]);
  });
});
