import * as vscode from 'vscode';
import { relativePath } from '../../common/paths';
import { findLanguage, languageOfFile } from '../../rules/languages';
import type { SourceInput } from '../../rules/protocol';

/** A document as the engine takes it, unsaved changes included. Undefined if its language has no grammar. */
export function sourceOf(
  document: vscode.TextDocument,
  root: string,
): (SourceInput & { text: string }) | undefined {
  const language = findLanguage(document.languageId) ?? languageOfFile(document.fileName);
  return language && { file: relativePath(root, document.fileName), language, text: document.getText() };
}
