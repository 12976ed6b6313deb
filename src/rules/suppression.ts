import { appendTo } from '../common/collections';
import { DATABASE_KINDS } from './database/nodes';
import type { SyntaxNode } from './syntax/node';
import type { Source } from './syntax/source';

const MARKER = 'acacia-ignore';
const DIRECTIVE = /acacia-ignore(-file)?(?![\w-]):?(.*)/;
const WHOLE_FILE = 0;

/** Reads a file's `acacia-ignore` comments. The result tells whether they hide a rule's match. */
export function suppressionsOf(source: Source): (ruleId: string, node: SyntaxNode) => boolean {
  if (!source.text.includes(MARKER)) return () => false;
  const { lines, text, grammar } = source;
  const idsByLine = new Map<number, string[][]>();
  for (const comment of source.nodesOfTypes(grammar.typesByKind.get('Comment') ?? [])) {
    const directive = DIRECTIVE.exec(comment.text);
    if (!directive) continue;
    const line = lines.lineAt(comment.start);
    const standsAlone = /^[\s{]*$/.test(text.slice(lines.startOf(line), comment.start));
    const ids = directive[2].split(/--|\*\//)[0].match(/[^\s,]+/g) ?? [];
    appendTo(idsByLine, directive[1] ? WHOLE_FILE : line, ids);
    if (standsAlone) appendTo(idsByLine, lines.lineAt(comment.end - 1) + 1, ids);
  }
  return (ruleId, node) =>
    [WHOLE_FILE, ...anchorsOf(node).map(({ start }) => lines.lineAt(start))].some((line) =>
      idsByLine.get(line)?.some((ids) => ids.length === 0 || ids.includes(ruleId)),
    );
}

/** No comment can stand inside a string, so SQL also answers to comments on the code around it. */
function anchorsOf(node: SyntaxNode): SyntaxNode[] {
  const anchors = [node];
  if (!DATABASE_KINDS.has(node.kind)) return anchors;
  for (let outer = node.parent; outer && !outer.holdsStatements; outer = outer.parent) {
    anchors.push(outer);
    // Ruby's grammar puts the body of a heredoc after the statement that opens it.
    if (outer.type === 'heredoc_body') anchors.push(outer.sibling(-1) ?? outer);
  }
  return anchors;
}
