/** Nodes for what a file says to the database. They hang under the syntax node that holds them, but are not its parts. */
import type { Span } from '../../sql/sqlText';
import type { Operation } from '../../usage/analysis';
import type { TableUse } from '../protocol';
import { SyntaxNode } from '../syntax/node';
import { firstStartingAt, type Source } from '../syntax/source';
import { type SqlStatement, sqlStatementsOf } from './sqlStatements';

export const DATABASE_KINDS = new Map<string, (source: Source) => SyntaxNode[]>([
  ['TableReference', (source) => nodesOf(source, TableReferenceNode)],
  ['SqlStatement', (source) => nodesOf(source, SqlStatementNode)],
  ['SqlValue', (source) => nodesOf(source, SqlValueNode)],
]);

class DatabaseNode extends SyntaxNode {
  override get parent(): SyntaxNode {
    return this.source.nodeAround(this.start, this.end);
  }
}

export class TableReferenceNode extends DatabaseNode {
  static findAll(source: Source): TableReferenceNode[] {
    return source.tableUses
      .filter(({ line }) => line <= source.lines.count)
      .map((use) => new TableReferenceNode(source, use, source.lines.startOf(use.line) + use.column - 1));
  }

  constructor(
    source: Source,
    readonly use: TableUse,
    start: number,
  ) {
    super(source, 'table_reference', start, start + use.length);
  }
}

export class SqlStatementNode extends DatabaseNode {
  static findAll(source: Source): SqlStatementNode[] {
    return sqlStatementsOf(source.file, source.text).map(
      (statement) => new SqlStatementNode(source, statement),
    );
  }

  constructor(
    source: Source,
    readonly statement: SqlStatement,
  ) {
    super(source, 'sql_statement', statement.start, statement.end);
  }

  override get text(): string {
    return this.statement.text;
  }
}

export class SqlValueNode extends DatabaseNode {
  static findAll(source: Source): SqlValueNode[] {
    const spans = nodesOf(source, SqlStatementNode).flatMap(({ statement }) => statement.values);
    return spans.map(({ start, end }) => new SqlValueNode(source, 'sql_value', start, end));
  }
}

interface NodeClass<Found> {
  findAll(source: Source): Found[];
}

const found = new WeakMap<Source, Map<unknown, SyntaxNode[]>>();

function nodesOf<Found extends SyntaxNode>(source: Source, nodeClass: NodeClass<Found>): Found[] {
  const byClass = found.get(source) ?? new Map<unknown, SyntaxNode[]>();
  found.set(source, byClass);
  if (!byClass.has(nodeClass)) {
    const nodes = source.reading(() => nodeClass.findAll(source));
    byClass.set(
      nodeClass,
      nodes.sort((a, b) => a.start - b.start),
    );
  }
  return byClass.get(nodeClass) as Found[];
}

function within<Found extends SyntaxNode>(
  source: Source,
  { start, end }: Span,
  nodeClass: NodeClass<Found>,
): Found[] {
  const nodes = nodesOf(source, nodeClass);
  return nodes.slice(firstStartingAt(nodes, start), firstStartingAt(nodes, end));
}

export function holdsSql(source: Source): boolean {
  return nodesOf(source, SqlStatementNode).length > 0;
}

export function sqlWithin(node: SyntaxNode): SqlStatementNode[] {
  return within(node.source, node, SqlStatementNode);
}

export function referencesWithin(node: SyntaxNode): TableReferenceNode[] {
  const spans = node instanceof SqlStatementNode ? node.statement.pieces : [node];
  return spans.flatMap((span) => within(node.source, span, TableReferenceNode));
}

export function tablesWithin(node: SyntaxNode, operations?: Operation[]): string[] {
  const uses = referencesWithin(node)
    .map(({ use }) => use)
    .filter((use) => !operations || use.operations.some((operation) => operations.includes(operation)));
  return [...new Set(uses.map(({ tableName }) => tableName))];
}
