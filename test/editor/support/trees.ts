import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { activate } from './host';

type Step = string | RegExp;

/** The rows under a path of labels in one of our views, each as "label — description". */
export async function rowsOf(view: string, ...path: Step[]) {
  const { children } = await descend(view, path);
  return children.map(({ text }) => text);
}

/** The node and the tree item at the end of a path. */
export async function rowAt(view: string, ...path: Step[]) {
  return (await descend(view, path)).row;
}

export async function click(view: string, ...path: Step[]) {
  const { command } = (await rowAt(view, ...path)).item;
  await vscode.commands.executeCommand(command.command, ...command.arguments);
}

/** The active editor as "file:line selected text". */
export function selection() {
  const { document, selection } = vscode.window.activeTextEditor;
  const file = vscode.workspace.asRelativePath(document.uri);
  return `${file}:${selection.start.line + 1} ${document.getText(selection)}`;
}

async function descend(view: string, path: Step[]) {
  const provider = (await activate()).views[view];
  const list = async (parent) => {
    const rows = [];
    for (const node of await provider.getChildren(parent)) {
      const item = await provider.getTreeItem(node);
      const { label } = item.label;
      rows.push({ node, item, label, text: item.description ? `${label} — ${item.description}` : label });
    }
    assert.equal(new Set(rows.map(({ item }) => item.id)).size, rows.length, 'two rows share an id');
    return rows;
  };
  let row;
  let children = await list(undefined);
  for (const step of path) {
    row = children.find(({ label }) => (typeof step === 'string' ? label === step : step.test(label)));
    assert.ok(row, `no ${step} among: ${children.map(({ label }) => label).join(' | ')}`);
    children = await list(row.node);
  }
  return { row, children };
}
