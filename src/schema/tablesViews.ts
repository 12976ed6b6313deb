import type { Node } from 'jsonc-parser';
import { parseJsonTree } from '../common/json';
import type { Place, Table } from '../common/schemaModel';
import type { SchemaBuilder } from './builder';
import type { DraftTable } from './draftTable';
import type { SourceFile } from './sourceFile';

export function readTablesViews(source: SourceFile, builder: SchemaBuilder): void {
  const root = parseJsonTree(source.file, source.text);
  if (!root) throw source.errorAt(0, 'the file is empty');
  const text = (node?: Node): string | undefined =>
    (node?.type === 'string' && node.value.trim()) || undefined;
  const place = (node: Node): Place => source.placeAt(node.offset + 1);
  const list = (node?: Node): Node[] => (node?.type === 'array' ? (node.children ?? []) : node ? [node] : []);
  const names = (node?: Node): string[] => list(node).flatMap((item) => text(item) ?? []);
  const addColumn = (table: DraftTable, node: Node): void => {
    const name = node.type === 'object' ? get(node, 'name', 'columnname') : node;
    if (name && text(name))
      table.addColumn(
        { name: name.value.trim(), type: text(get(node, 'type', 'datatype')), definedAt: place(name) },
        true,
      );
  };
  const addTable = (node: Node, kind: Table['kind']): void => {
    const name = node.type === 'object' ? get(node, 'barename', 'name', 'objectname', 'tablename') : node;
    if (!name || !text(name)) throw source.errorAt(node.offset, 'a table needs a name');
    const owner = text(get(node, 'owner', 'objectowner'));
    const isView = /view/i.test(text(get(node, 'kind', 'objecttype')) ?? kind);
    const table = builder.define(
      { name: name.value.trim(), owner, keepsCase: true },
      isView ? 'view' : 'table',
      place(name),
    );
    if (get(node, 'columnname'))
      addColumn(table, { ...node, children: node.children?.filter((p) => p.children?.[1] !== name) });
    const metadata = get(node, 'metadata');
    for (const column of [...list(get(node, 'columns')), ...list(get(metadata, 'fieldsdetail'))])
      addColumn(table, column);
    table.primaryKey.push(...names(get(node, 'primarykey') ?? get(metadata, 'primarykey')));
    table.referencingColumns.push(...names(get(metadata, 'foreignkeys')));
    for (const key of list(get(node, 'foreignkeys'))) {
      const target = { name: text(get(key, 'table')) ?? '' };
      table.foreignKeys.push({
        columns: names(get(key, 'columns')),
        target,
        references: names(get(key, 'references')),
      });
    }
    for (const index of list(get(node, 'indexes')))
      table.indexes.push({
        columns: names(get(index, 'columns')),
        unique: get(index, 'unique')?.value === true,
      });
  };
  for (const node of list(root.type === 'array' ? root : get(root, 'tables'))) addTable(node, 'table');
  for (const node of list(get(root, 'views'))) addTable(node, 'view');
}

function get(node: Node | undefined, ...keys: string[]): Node | undefined {
  if (node?.type !== 'object') return undefined;
  for (const key of keys) {
    const property = node.children?.find(
      (p) => p.children?.[0].value.toLowerCase().replaceAll('_', '') === key,
    );
    if (property) return property.children?.[1];
  }
  return undefined;
}
