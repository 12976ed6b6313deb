import path from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../common/errors';
import { Engine } from '../../rules/engine';
import { LANGUAGES } from '../../rules/languages';
import type { Services } from '../services';
import { sourceOf } from './documents';

const TREE = vscode.Uri.from({ scheme: 'acacia-db-syntax', path: 'Syntax Tree' });

/** The command that shows, beside the editor, the tree of the statement at the cursor or around the selection. */
export function registerSyntaxTree(services: Services): void {
  let content = '';
  const changes = new vscode.EventEmitter<vscode.Uri>();
  const provider = { onDidChange: changes.event, provideTextDocumentContent: () => content };
  services.context.subscriptions.push(
    changes,
    vscode.workspace.registerTextDocumentContentProvider(TREE.scheme, provider),
  );

  services.registerCommand('showSyntaxTree', async () => {
    content = await treeAtCursor(vscode.window.activeTextEditor);
    changes.fire(TREE);
    await vscode.window.showTextDocument(TREE, { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true });
  });
}

async function treeAtCursor(editor: vscode.TextEditor | undefined): Promise<string> {
  const root = path.dirname(editor?.document.fileName ?? '');
  const source = editor && sourceOf(editor.document, root);
  if (!source)
    throw new InputError(`Put the cursor in a file of one of these languages: ${LANGUAGES.join(', ')}.`);
  const { start, end } = editor.selection;
  const area = {
    line: start.line + 1,
    column: start.character + 1,
    endLine: end.line + 1,
    endColumn: end.character + 1,
  };
  const engine = new Engine({ workers: 1 });
  const { tree } = await engine.show({ root }, source, area).finally(() => engine.dispose());
  return `${source.file}:${area.line}:${area.column}\n\n${tree}`;
}
