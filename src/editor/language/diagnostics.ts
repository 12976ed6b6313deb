import { distance } from 'fastest-levenshtein';
import * as vscode from 'vscode';

import type { Analysis, UnknownName } from '../../usage/analysis';
import { rangeOf } from '../places';

import type { Workspace } from '../workspace';
import { DOCUMENTS, type Documents } from './documents';

const SOURCE = 'Acacia DB';
const TYPING_PAUSE_MILLISECONDS = 400;
const MOST_DIAGNOSTICS = 100;
const MOST_SUGGESTIONS = 3;

/** Warns of names that the schema lacks, in the documents that are open. */
export function registerDiagnostics(workspace: Workspace, documents: Documents): vscode.Disposable {
  const collection = vscode.languages.createDiagnosticCollection('acacia-db');
  const waiting = new Set<vscode.TextDocument>();
  let timer: NodeJS.Timeout | undefined;
  // One document a turn, so that many open tabs do not hold the event loop.
  const checkNext = (): void => {
    const [document] = waiting;
    if (!waiting.delete(document)) return;
    const found = document.isClosed ? [] : findingsIn(document, documents);
    collection.set(
      document.uri,
      found.map(({ diagnostic }) => diagnostic),
    );
    timer = setTimeout(checkNext, 0);
  };
  const checkSoon = (changed: readonly vscode.TextDocument[]): void => {
    const ours = changed.filter((document) => vscode.languages.match(DOCUMENTS, document) > 0);
    if (ours.length === 0) return;
    for (const document of ours) waiting.add(document);
    clearTimeout(timer);
    timer = setTimeout(checkNext, TYPING_PAUSE_MILLISECONDS);
  };
  checkSoon(vscode.workspace.textDocuments);
  return vscode.Disposable.from(
    collection,
    { dispose: () => clearTimeout(timer) },
    workspace.onDidChange(() => checkSoon(vscode.workspace.textDocuments)),
    vscode.workspace.onDidOpenTextDocument((document) => checkSoon([document])),
    vscode.workspace.onDidChangeTextDocument(({ document }) => checkSoon([document])),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => collection.delete(uri)),
    vscode.languages.registerCodeActionsProvider(
      DOCUMENTS,
      {
        provideCodeActions: (document, range, { diagnostics }) =>
          diagnostics.some(({ source }) => source === SOURCE) ? quickFixes(document, range, documents) : [],
      },
      { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
    ),
  );
}

interface Finding {
  diagnostic: vscode.Diagnostic;
  suggestions: string[];
}

function findingsIn(document: vscode.TextDocument, documents: Documents): Finding[] {
  const read = documents.read(document, 'diagnostics');
  if (!read || read.facts.unknownNames.length === 0) return [];
  const { project, analysis } = read.folder;
  if (!document.isUntitled && !project.scans(read.file)) return [];
  return read.facts.unknownNames.slice(0, MOST_DIAGNOSTICS).map((unknown) => {
    const { name, tableName } = unknown;
    const suggestions = suggestionsFor(unknown, analysis);
    const fault = tableName ? `${tableName} has no column "${name}".` : `The schema has no table "${name}".`;
    const message = suggestions.length > 0 ? `${fault} Did you mean "${suggestions[0]}"?` : fault;
    const diagnostic = new vscode.Diagnostic(rangeOf(unknown), message, vscode.DiagnosticSeverity.Warning);
    diagnostic.source = SOURCE;
    diagnostic.code = tableName ? 'unknown-column' : 'unknown-table';
    return { diagnostic, suggestions };
  });
}

function suggestionsFor({ name, tableName }: UnknownName, analysis: Analysis): string[] {
  const known = tableName
    ? (analysis.findTable(tableName)?.columns ?? []).map((column) => column.name)
    : analysis.schema.tables.map(({ bareName }) => bareName);
  const mostEdits = Math.max(name.length > 3 ? 2 : 1, Math.floor(name.length / 3));
  return [...new Set(known)]
    .filter((candidate) => Math.abs(candidate.length - name.length) <= mostEdits)
    .map((candidate) => ({ candidate, edits: distance(candidate.toLowerCase(), name.toLowerCase()) }))
    .filter(({ edits }) => edits <= mostEdits)
    .sort((a, b) => a.edits - b.edits)
    .slice(0, MOST_SUGGESTIONS)
    .map(({ candidate }) => candidate);
}

function quickFixes(
  document: vscode.TextDocument,
  range: vscode.Range,
  documents: Documents,
): vscode.CodeAction[] {
  const here = findingsIn(document, documents).filter(({ diagnostic }) =>
    diagnostic.range.intersection(range),
  );
  return here.flatMap(({ diagnostic, suggestions }) =>
    suggestions.map((name, index) => {
      const action = new vscode.CodeAction(`Change to "${name}"`, vscode.CodeActionKind.QuickFix);
      action.edit = new vscode.WorkspaceEdit();
      action.edit.replace(document.uri, diagnostic.range, name);
      action.diagnostics = [diagnostic];
      action.isPreferred = index === 0;
      return action;
    }),
  );
}
