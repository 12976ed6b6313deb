import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as vscode from 'vscode';
import { activate, command, openFile, positionOf, uriOf } from '../support/host';
import { click, rowsOf, selection } from '../support/trees';

const openTabs = () => vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.map(({ label }) => label));

describe('saved results', () => {
  afterEach(() => vscode.commands.executeCommand('workbench.action.closeAllEditors'));

  it('fill the views with no scan, and nothing is written', async () => {
    assert.equal((await activate()).getAnalysis().isRestored, true);
    await click('databaseExplorer', 'books', 'shelf.sql', /SELECT title/);
    assert.equal(selection(), 'shelf.sql:1 books');
    assert.deepEqual(fs.readdirSync(uriOf('.vscode').fsPath), ['table_refs.json']);
  });

  it('neither preview nor open a file outside the folder', async () => {
    for (const file of ['link.sql', 'door/secret.sql', '../…/secret.sql', /^my .*secret\.sql/]) {
      assert.deepEqual(await rowsOf('databaseExplorer', 'books', file), ['Line 1']);
      await click('databaseExplorer', 'books', file, 'Line 1');
    }
    assert.deepEqual(openTabs(), []);
  });

  it('offer no such file as a reference', async () => {
    const document = await openFile('shelf.sql');
    const position = positionOf(document, 'FROM |books');
    const found = await vscode.commands.executeCommand(
      'vscode.executeReferenceProvider',
      document.uri,
      position,
    );
    assert.deepEqual(found.map(({ uri }) => vscode.workspace.asRelativePath(uri)).sort(), [
      'shelf.sql',
      'tables_views.json',
    ]);
  });

  it('let no command argument open one', async () => {
    const folderUri = vscode.workspace.workspaceFolders[0].uri.toString();
    const secret = uriOf('../private/secret.sql');
    const open = (place) => command('openPlace', { folderUri, line: 1, column: 1, ...place });
    for (const file of ['../private/secret.sql', secret.fsPath, 'link.sql', 'door/secret.sql', 'door', '.'])
      await open({ file });
    await open({ folderUri: uriOf('../private').toString(), file: 'secret.sql' });
    assert.deepEqual(openTabs(), []);
    await open({ file: 'shelf.sql' });
    assert.deepEqual(openTabs(), ['shelf.sql']);
  });
});
