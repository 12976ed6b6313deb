import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { activate } from '../support/host';

describe('the manifest', () => {
  it('activates', async () => {
    await activate();
    assert.equal(vscode.workspace.getConfiguration('acaciaDb').get('proximityThreshold'), 50);
  });
});
