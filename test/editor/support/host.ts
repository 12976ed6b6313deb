import assert from 'node:assert/strict';
import * as vscode from 'vscode';

/** Activates the extension and gives its API. */
export function activate() {
  return vscode.extensions.getExtension('acacia-db.acacia-db').activate();
}

/** Runs `acacia-db.<name>`. */
export function command(name: string, ...args: unknown[]) {
  return vscode.commands.executeCommand(`acacia-db.${name}`, ...args);
}

export function uriOf(file: string, folderIndex = 0) {
  return vscode.Uri.joinPath(vscode.workspace.workspaceFolders[folderIndex].uri, file);
}

export async function openFile(file: string, folderIndex = 0) {
  return (await vscode.window.showTextDocument(uriOf(file, folderIndex))).document;
}

/** The position of the `|` in `marked`, a piece of the document's text such as `FROM |orders`. */
export function positionOf(document: vscode.TextDocument, marked: string) {
  const start = document.getText().indexOf(marked.replace('|', ''));
  assert.ok(start >= 0, `${document.fileName} lacks ${marked}`);
  return document.positionAt(start + marked.indexOf('|'));
}

/** Sets `acaciaDb.<key>` for the workspace; `undefined` removes it. */
export function setSetting(key: string, value: unknown) {
  return vscode.workspace.getConfiguration('acaciaDb').update(key, value, false);
}
