import { DATABASE_KINDS } from './database/nodes';
import type { Pattern } from './sylq/ast';
import { isMatch } from './sylq/evaluate';
import { Prefilter } from './sylq/prefilter';
import type { SyntaxNode } from './syntax/node';
import type { Source } from './syntax/source';

/** The nodes of one file that a query matches. */
export function search(query: Pattern, source: Source): SyntaxNode[] {
  const prefilter = new Prefilter(query, source);
  if (!prefilter.admitsFile()) return [];
  const kinds = new Set(
    query.alternatives.map((shape) => (shape.type === 'kind' && !shape.isList ? shape.name : '_')),
  );
  const matching = (nodes: SyntaxNode[]): SyntaxNode[] =>
    nodes.filter((node) => prefilter.admitsNode(node) && isMatch(query, node));
  const database = [...kinds].flatMap((kind) => matching(DATABASE_KINDS.get(kind)?.(source) ?? []));
  // One piece of SQL may open several statements, as when a condition picks what follows it.
  const distinct = new Map(database.map((node) => [`${node.type} ${node.start}`, node]));
  return [...matching(candidatesOf([...kinds], source)), ...distinct.values()];
}

function candidatesOf(kinds: string[], source: Source): SyntaxNode[] {
  const { typesByKind, opaqueSupertypes, operatorKinds } = source.grammar;
  if (kinds.some((kind) => kind === '_' || opaqueSupertypes.has(kind) || operatorKinds.has(kind)))
    return source.allNodes();
  return source.nodesOfTypes(kinds.flatMap((kind) => typesByKind.get(kind) ?? []));
}
