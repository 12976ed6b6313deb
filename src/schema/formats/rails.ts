/** `db/schema.rb` and the migrations in `db/migrate`, which share one DSL. */
import pluralize from 'pluralize';
import { type DraftTable, sameNames } from '../draftTable';
import { type Chain, chainsWithin, optionOf, type Term, textOf, textsOf } from './calls';
import type { DslEdits } from './dslEdits';

/** `add_column :t, …` is `t.column …`, and so on. */
const TABLE_METHODS = new Map([
  ['add_column', 'column'],
  ['change_column', 'change'],
  ['remove_column', 'remove_column'],
  ['remove_columns', 'remove'],
  ['rename_column', 'rename'],
  ...['index', 'timestamps', 'foreign_key', 'unique_constraint'].map(
    (name) => [`add_${name}`, name] as const,
  ),
  ...['index', 'timestamps', 'foreign_key'].map((name) => [`remove_${name}`, `remove_${name}`] as const),
  ['rename_index', 'rename_index'],
  ['add_reference', 'references'],
  ['add_belongs_to', 'references'],
  ['remove_reference', 'remove_references'],
  ['remove_belongs_to', 'remove_references'],
]);
const NOT_COLUMNS = /^(?:remove_|change_)|constraint$|_exists$|^(?:name|columns|options)$/;
const TIMESTAMPS = ['created_at', 'updated_at'];

export function* readRails(calls: Chain[], edits: DslEdits): Generator<number> {
  let block: { table?: DraftTable; variable?: string } = {};
  for (const chain of chainsWithin(calls)) {
    const call = chain[chain.length - 1];
    if (call.kind !== 'name') continue;
    yield call.start;
    const method = TABLE_METHODS.get(call.text);
    if (chain.length === 2 && block.table && chain[0].text === block.variable)
      applyToTable(call, block.table, edits);
    else if (method) {
      const table = call.text.startsWith('add_column')
        ? edits.open(call.items[0])
        : edits.find(call.items[0]);
      if (table) applyToTable({ ...call, text: method, items: call.items.slice(1) }, table, edits);
    } else if (/^(?:create_(?:join_)?table|change_table)$/.test(call.text)) {
      const variable = /(?:\bdo|\{)\s*\|\s*(\w+)/.exec(
        edits.source.text.slice(call.start, call.start + 1000),
      )?.[1];
      block = { table: openTable(call, edits), variable };
    } else applyToSchema(call, edits);
  }
}

function openTable(call: Term, edits: DslEdits): DraftTable | undefined {
  const [name] = call.items;
  if (call.text === 'change_table') return edits.open(name);
  if (call.text === 'create_join_table') {
    const table = edits.create(name, 'table', joinTableName(call));
    for (const side of call.items)
      if (table) edits.addColumn(table, side, 'bigint', `${pluralize.singular(textOf(side) ?? '')}_id`);
    return table;
  }
  const table = edits.create(name);
  const id = optionOf(call, 'id');
  if (!table || id === 'false') return table;
  const key = call.options.get('primary_key');
  table.primaryKey = key ? textsOf(key) : ['id'];
  if (key?.[0].kind !== 'group')
    edits.addColumn(
      table,
      key ?? name,
      textOf(call.options.get('id')) ?? defaultKeyType(edits),
      table.primaryKey[0],
    );
  return table;
}

function defaultKeyType({ source }: DslEdits): string {
  return /Migration(?:\[(?:4|5\.0)|\s)/.test(source.text.slice(0, 2000)) ? 'integer' : 'bigint';
}

function joinTableName(call: Term): string {
  const sides = call.items.map((side) => textOf(side) ?? '').sort();
  return (
    optionOf(call, 'table_name') ??
    sides
      .join('\0')
      .replace(/^(.*_)(.+)\0\1(.+)/, '$1$2_$3')
      .replace('\0', '_')
  );
}

function applyToSchema(call: Term, edits: DslEdits): void {
  const [name, other] = call.items;
  if (call.text === 'drop_table' || call.text === 'drop_view')
    for (const item of call.items) edits.drop(item);
  else if (call.text === 'drop_join_table')
    edits.drop([{ ...call, kind: 'text', text: joinTableName(call) }]);
  else if (call.text === 'rename_table') edits.rename(edits.find(name), other);
  else if (call.text === 'create_virtual_table') edits.create(name);
  else if (call.text === 'create_view') edits.create(name, 'view');
  else if (call.text === 'enable_extension') edits.builder.vote('postgresql');
}

function applyToTable(call: Term, table: DraftTable, edits: DslEdits): void {
  const [first, second] = call.items;
  const names = call.items.flatMap(textsOf);
  switch (call.text) {
    case 'column':
    case 'change':
      return addColumn(first, textOf(second), call, table, edits);
    case 'timestamps':
      return TIMESTAMPS.forEach((name) => edits.addColumn(table, [call], 'datetime', name));
    case 'remove_timestamps':
      return TIMESTAMPS.forEach((name) => table.dropColumn(name));
    case 'references':
    case 'belongs_to':
      return call.items.forEach((item) => addReference(item, call, table, edits));
    case 'remove_references':
    case 'remove_belongs_to':
      if (call.options.has('polymorphic')) names.forEach((name) => table.dropColumn(`${name}_type`));
      return names.forEach((name) => table.dropColumn(`${name}_id`));
    case 'remove_column':
      return table.dropColumn(names[0] ?? '');
    case 'remove':
      return names.forEach((name) => table.dropColumn(name));
    case 'rename':
      return edits.renameColumn(table, first, second);
    case 'index':
    case 'unique_constraint':
      return addIndex(table, textsOf(first), call);
    case 'remove_index':
      return edits.dropIndex(table, optionOf(call, 'name'), textsOf(first ?? call.options.get('column')));
    case 'rename_index':
      return table.renameIndex(names[0] ?? '', names[1]);
    case 'foreign_key':
      return names[0] ? addForeignKey(names[0], call, table, edits) : undefined;
    case 'remove_foreign_key':
      return removeForeignKey(names[0], call, table);
    default:
      if (!NOT_COLUMNS.test(call.text))
        call.items.forEach((item) => addColumn(item, call.text, call, table, edits));
  }
}

function addColumn(
  at: Chain | undefined,
  type: string | undefined,
  call: Term,
  table: DraftTable,
  edits: DslEdits,
): void {
  const isKey = type === 'primary_key';
  if (isKey && at !== call.items[0]) return;
  const name = edits.addColumn(table, at, isKey ? defaultKeyType(edits) : type);
  if (!name) return;
  if (isKey || optionOf(call, 'primary_key') === 'true') table.primaryKey = [name];
  const index = call.options.get('index')?.[0];
  if (index && index.text !== 'false') addIndex(table, [name], index);
}

function addIndex(table: DraftTable, columns: string[], call: Term): void {
  if (columns.some((column) => /[( ]/.test(column))) return;
  const isUnique = call.text === 'unique_constraint' || optionOf(call, 'unique') === 'true';
  const impliedNames = [`index_${table.name}_on_${columns.join('_and_')}`];
  table.addIndex({
    name: optionOf(call, 'name'),
    impliedNames,
    columns,
    unique: isUnique && !call.options.has('where'),
  });
}

function addReference(at: Chain, call: Term, table: DraftTable, edits: DslEdits): void {
  const name = textOf(at);
  if (!name) return;
  const isPolymorphic = (optionOf(call, 'polymorphic') ?? 'false') !== 'false';
  if (isPolymorphic) edits.addColumn(table, at, 'string', `${name}_type`);
  edits.addColumn(table, at, optionOf(call, 'type') ?? defaultKeyType(edits), `${name}_id`);
  const index = call.options.get('index')?.[0];
  const isIndexed = index
    ? index.text !== 'false'
    : !/Migration(?:\[4|\s)/.test(edits.source.text.slice(0, 2000));
  if (isIndexed)
    addIndex(table, isPolymorphic ? [`${name}_type`, `${name}_id`] : [`${name}_id`], index ?? at[0]);
  const key = call.options.get('foreign_key')?.[0];
  if (key && key.text !== 'false')
    addForeignKey(optionOf(key, 'to_table') ?? pluralize(name), key, table, edits, `${name}_id`);
}

function addForeignKey(
  target: string,
  call: Term,
  table: DraftTable,
  edits: DslEdits,
  column?: string,
): void {
  const given = textsOf(call.options.get('column'));
  const columns =
    given.length > 0 ? given : [column ?? `${pluralize.singular(target.replace(/^.*\./, ''))}_id`];
  edits.addForeignKey(
    table,
    columns,
    target,
    textsOf(call.options.get('primary_key')),
    optionOf(call, 'name'),
  );
}

function removeForeignKey(target: string | undefined, call: Term, table: DraftTable): void {
  const [columns, name] = [textsOf(call.options.get('column')), optionOf(call, 'name')];
  table.dropForeignKeys((key) => {
    if (columns.length > 0) return sameNames(key.columns, columns);
    return name ? key.names?.includes(name) : key.target.name === (target ?? optionOf(call, 'to_table'));
  });
}
