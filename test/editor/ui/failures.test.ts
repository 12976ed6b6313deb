import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { workspace, writeFiles } from '../../support/workspace';
import { useWorkbench, type Workbench } from '../support/workbench';

describe('an analysis that does not end well', () => {
  const root = workspace({ 'tables_views.json': '{\n  "tables": ["books" "loans"]\n}' });
  let workbench: Workbench;
  useWorkbench(
    () => ({ open: root }),
    (started) => (workbench = started),
  );

  it('names the file, the line and the cause, also in the log', async () => {
    const cause = /tables_views.json:2:22:\snot\svalid\sJSON/;
    await workbench.showOnly('Configuration', 'Database Explorer');
    await workbench.command('Acacia DB: Analyze Workspace');
    await workbench.notification(cause).waitFor();
    await workbench.treeItem('Configuration', cause).waitFor();
    await workbench.screenshot('broken-schema');
    await workbench.command('Acacia DB: Show Log');
    await workbench.page
      .locator('.part.panel .view-line', { hasText: /\[error\]\stables_views.json:2/ })
      .waitFor();
  });

  it('can be cancelled from the view, and saves nothing', async () => {
    const statements = 'SELECT b.id FROM books b JOIN loans l ON l.book_id = b.id;\n'.repeat(20_000);
    writeFiles(root, { 'tables_views.json': '["books", "loans"]', 'q.sql': statements });
    for (let copy = 0; copy < 200; copy++)
      fs.linkSync(path.join(root, 'q.sql'), path.join(root, `q${copy}.sql`));
    await workbench.command('Acacia DB: Analyze Workspace');
    await workbench.notification('Analyzing').waitFor();
    const explorer = workbench.view('Database Explorer');
    await explorer.getByRole('button', { name: 'Cancel', exact: true }).click();
    await explorer.getByRole('button', { name: 'Analyze Workspace' }).waitFor();
    assert.equal(fs.existsSync(path.join(root, '.vscode')), false);
  });
});
