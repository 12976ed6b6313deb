import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { eventually } from '../support/eventually';
import { activate, command, openFile, positionOf, setSetting, uriOf } from '../support/host';

const ruleset = (query: string) =>
  `id: team\nlanguage: any\nrules:\n  - id: ours\n    message: Not here\n    severity: error\n    query: ${query}\n`;
const write = (file: string, text: string) => vscode.workspace.fs.writeFile(uriOf(file), Buffer.from(text));

/** The file's diagnostics come to be these: `line code-or-message`. */
function check(file: string, expected: string[]) {
  const ours = () =>
    vscode.languages.getDiagnostics(uriOf(file)).filter(({ source }) => source === 'Acacia DB');
  return eventually(() =>
    assert.deepEqual(
      ours().map(({ range, code, message }) => `${range.start.line + 1} ${code ?? message}`),
      expected,
    ),
  );
}

async function append(document: vscode.TextDocument, text: string) {
  const edit = new vscode.WorkspaceEdit();
  edit.insert(document.uri, new vscode.Position(document.lineCount, 0), text);
  await vscode.workspace.applyEdit(edit);
  await document.save();
}

describe('rulesets in the editor', () => {
  before(async () => {
    await activate();
    await write('purge.js', "db.query('DELETE FROM payments');\n");
  });

  it('checks a file when it is opened and when it is saved, with no analysis', async () => {
    await setSetting('rulesets', ['builtin:database']);
    const document = await openFile('purge.js');
    await check('purge.js', ['1 missing_where']);
    await append(document, "db.query('SELECT * FROM orders');\n");
    await check('purge.js', ['1 missing_where', '2 select_star']);
  });

  it('marks the fault in a ruleset and keeps the others', async () => {
    await write('team.ruleset.yaml', ruleset('match TableRefrence'));
    await setSetting('rulesets', ['team.ruleset.yaml', 'builtin:database']);
    await check('team.ruleset.yaml', [
      '7 rule "ours": Unknown node kind "TableRefrence". Did you mean "TableReference"?',
    ]);
    await check('purge.js', ['1 missing_where', '2 select_star']);
  });

  it('reloads a mended ruleset, and knows the tables after an analysis', async () => {
    await write('team.ruleset.yaml', ruleset("match t@TableReference when t.writes.contains('payments')"));
    await check('team.ruleset.yaml', []);
    await command('analyzeWorkspace');
    await check('purge.js', ['1 missing_where', '1 ours', '2 select_star']);
  });

  it('clears the findings with the setting', async () => {
    await setSetting('rulesets', undefined);
    await check('purge.js', []);
  });

  it('shows the tree of the statement at the cursor, and follows the next request', async () => {
    const document = await openFile('purge.js');
    const shown = () =>
      vscode.workspace.textDocuments.find(({ uri }) => uri.scheme === 'acacia-db-syntax').getText();
    for (const [marked, expected] of [
      ['db.qu|ery', /property: PropertyIdentifier "query" \[1:4\] {2}← cursor/],
      ['SEL|ECT', /\nExpressionStatement \[2:1\]\n[^]*"SELECT \* FROM orders" \[2:11\] {2}← cursor/],
    ]) {
      const position = positionOf(document, marked);
      vscode.window.activeTextEditor.selection = new vscode.Selection(position, position);
      await command('showSyntaxTree');
      await eventually(() => assert.match(shown(), expected));
    }
  });
});
