import { type DraftTable, sameName } from '../draftTable';
import { type Chain, chainsWithin, optionOf, type Term, textOf, textsOf } from './calls';
import type { DslEdits } from './dslEdits';

/** Operations whose first argument is the name of an index or a constraint, and whose second is the table. */
const NAMES_CONSTRAINT = /_(?:index|constraint|key)$/;
const ON_TABLE =
  /^(?:(?:add|drop|alter)_column|(?:create|drop)_(?:index|(?:unique_)?constraint|(?:foreign|primary)_key))$/;

export function* readAlembic(calls: Chain[], edits: DslEdits): Generator<number> {
  let batchTable: DraftTable | undefined;
  for (const chain of chainsWithin(calls)) {
    const call = chain[chain.length - 1];
    if (chain.length !== 2) continue;
    yield call.start;
    const [first, second] = call.items;
    if (call.text === 'create_table') createTable(call, edits);
    else if (call.text === 'drop_table') edits.drop(first);
    else if (call.text === 'rename_table') edits.rename(edits.find(first), second);
    else if (call.text === 'batch_alter_table') batchTable = edits.open(first);
    else if (ON_TABLE.test(call.text)) {
      const isBatch = chain[0].text !== 'op';
      const tableAt = NAMES_CONSTRAINT.test(call.text) ? 1 : 0;
      const table = isBatch ? batchTable : edits.find(call.items[tableAt] ?? call.options.get('table_name'));
      if (table)
        applyToTable(
          { ...call, items: isBatch ? call.items : call.items.toSpliced(tableAt, 1) },
          table,
          edits,
        );
    }
  }
}

function createTable(call: Term, edits: DslEdits): void {
  const owner = textOf(call.options.get('schema'));
  const table = edits.create(call.items[0], 'table', owner && `${owner}.${textOf(call.items[0])}`);
  for (const item of call.items.slice(1)) {
    const part = item[item.length - 1];
    const name = constraintName(part.options.get('name'));
    if (!table) return;
    if (part.text === 'Column') addColumn(part, table, edits);
    else if (part.text === 'PrimaryKeyConstraint') table.primaryKey = part.items.flatMap(textsOf);
    else if (part.text === 'UniqueConstraint')
      table.addIndex({ name, columns: part.items.flatMap(textsOf), unique: true });
    else if (part.text === 'ForeignKeyConstraint')
      addForeignKey(table, textsOf(part.items[0]), textsOf(part.items[1]), name, edits);
  }
}

function addColumn(column: Term, table: DraftTable, edits: DslEdits): void {
  const [first, ...rest] = column.items.map((item) => item[item.length - 1]);
  const name = edits.addColumn(table, first && [first], rest.find(({ text }) => text !== 'ForeignKey')?.text);
  if (!name) return;
  const is = (option: string): boolean => optionOf(column, option) === 'True';
  if (is('primary_key')) table.primaryKey.push(name);
  if (is('unique') || is('index')) table.addIndex({ columns: [name], unique: is('unique') });
  const key = rest.find(({ text }) => text === 'ForeignKey');
  if (key) addForeignKey(table, [name], textsOf(key.items[0]), optionOf(key, 'name'), edits);
}

/** The targets are written `table.column`. */
function addForeignKey(
  table: DraftTable,
  columns: string[],
  targets: string[],
  name: string | undefined,
  edits: DslEdits,
): void {
  const references = targets.map((target) => target.slice(target.lastIndexOf('.') + 1));
  if (targets.length > 0)
    edits.addForeignKey(table, columns, targets[0].slice(0, -references[0].length - 1), references, name);
}

/** `call` no longer has the table among its arguments. */
function applyToTable(call: Term, table: DraftTable, edits: DslEdits): void {
  const [first, second, third, fourth] = call.items;
  const name = constraintName(first);
  if (call.text === 'add_column' && first) addColumn(first[first.length - 1], table, edits);
  else if (call.text === 'drop_column') table.dropColumn(name ?? '');
  else if (call.text === 'alter_column') {
    const column = table.column(name ?? '');
    if (column) column.type = optionOf(call, 'type_') ?? column.type;
    edits.renameColumn(table, first, call.options.get('new_column_name'));
  } else if (call.text === 'create_primary_key') table.primaryKey = textsOf(second);
  else if (call.text === 'create_foreign_key')
    edits.addForeignKey(table, textsOf(third), textOf(second) ?? '', textsOf(fourth), name);
  else if (call.text.startsWith('create')) {
    table.addIndex({
      name,
      columns: textsOf(second),
      unique: call.text !== 'create_index' || optionOf(call, 'unique') === 'True',
    });
  } else {
    edits.dropIndex(table, name);
    table.dropForeignKeys((key) => key.names?.some((own) => sameName(own, name)));
  }
}

/** `'name'` or `op.f('name')`. */
function constraintName(chain: Chain | undefined): string | undefined {
  return textOf(chain) ?? textOf(chain?.at(-1)?.items[0]);
}
