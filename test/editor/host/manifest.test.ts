import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as vscode from 'vscode';
import { activationEvents, contributes } from '../../../package.json';
import { activate, uriOf } from '../support/host';

describe('the manifest', () => {
  it('declares only commands that exist', async () => {
    await activate();
    const registered = new Set(await vscode.commands.getCommands());
    const named = JSON.stringify(contributes).match(/acacia-db\.[\w.]+/g);
    assert.deepEqual(
      [...new Set(named)].filter((name) => !registered.has(name)),
      [],
    );
  });

  it('does not activate everywhere, and writes nothing when it does', async () => {
    assert.ok(!activationEvents.includes('*') && !activationEvents.includes('onStartupFinished'));
    await vscode.commands.executeCommand('workbench.view.extension.acaciaDb');
    assert.equal((await activate()).getAnalysis(), undefined);
    assert.equal(fs.existsSync(uriOf('.vscode').fsPath), false);
  });
});
