/** The items of `CREATE TABLE (…)` and `ALTER TABLE … ADD`: columns, keys and indexes. */
import type { Cursor } from '../../sql/cursor';
import { words } from '../../sql/keywords';
import { HOLE, isName } from '../../sql/tokens';
import type { SchemaBuilder } from '../builder';
import type { DraftTable } from '../draftTable';
import {
  keepsCase,
  nameOf,
  placeOf,
  readList,
  readName,
  type Script,
  seek,
  skipExistenceTest,
  step,
} from './syntax';

export interface TableEdit {
  table: DraftTable;
  builder: SchemaBuilder;
  script: Script;
  /** In `CREATE TABLE`, where names that differ only in case are two columns. */
  isNew?: boolean;
}

const NOT_A_TYPE = words(`NOT NULL DEFAULT PRIMARY UNIQUE REFERENCES CHECK CONSTRAINT AS GENERATED COLLATE
  ENABLE DISABLE VISIBLE INVISIBLE WITH`);
const CONTINUES_TYPE =
  words(`VARYING PRECISION UNSIGNED SIGNED ZEROFILL ARRAY RAW VARCHAR CHAR CHARACTER LARGE OBJECT
  INT INTEGER BIG YEAR MONTH DAY HOUR MINUTE SECOND TO`);
const INDEX_WORDS =
  words(`KEY INDEX UNIQUE CLUSTERED NONCLUSTERED COLUMNSTORE HASH FULLTEXT SPATIAL INVERTED NULLS NOT
  DISTINCT`);
const CONSTRAINT_KINDS = words('PRIMARY UNIQUE FOREIGN CHECK');
/** Items that are neither columns nor keys, by their first two tokens. */
const OTHER_ITEMS =
  /^(?:CHECK \(|EXCLUDE (?:USING|\()|PERIOD (?:FOR|\w+_TIME)|SUPPLEMENTAL LOG|DEFAULT |SYSTEM VERSIONING|RESTRICT ON|SHARD KEY|SORT KEY)/;

/** Returns false if the item cannot be read. */
export function readElement(item: Cursor, edit: TableEdit): boolean {
  const isConstraint = item.accept('CONSTRAINT');
  if (isConstraint) skipExistenceTest(item);
  const name = isConstraint && !CONSTRAINT_KINDS.has(item.key) ? nameOf(item.next()) : undefined;
  if (item.accept('PRIMARY', 'KEY')) readPrimaryKey(item, edit, name);
  else if (item.accept('FOREIGN', 'KEY')) readForeignKey(item, edit, name);
  else if (opensIndex(item)) readIndex(item, edit, name);
  else if (isConstraint || OTHER_ITEMS.test(`${item.key} ${item.peek(1).key}`)) return true;
  else if (item.accept('LIKE')) copyLike(item, edit);
  else return readColumn(item, edit);
  return true;
}

export function readColumn(item: Cursor, edit: TableEdit): boolean {
  const token = item.next();
  const name = nameOf(token);
  if (token.text.includes(HOLE)) edit.table.hasUnknownColumns = true;
  if (!name) return token.text.includes(HOLE);
  const column = { name, type: readType(item), definedAt: placeOf(token, edit.script) };
  edit.table.addColumn(column, edit.isNew && keepsCase(token));
  readColumnConstraints(item, edit, name);
  return true;
}

export function readType(item: Cursor): string | undefined {
  if (!isName(item.token) || NOT_A_TYPE.has(item.key)) return undefined;
  let type = nameOf(item.qualifiedName().name);
  for (;;) {
    const start = item.index;
    const passed = (separator: string): string =>
      item.tokens
        .slice(start, item.index)
        .map(({ kind, text }, at, all) =>
          kind === 'string'
            ? `'${text}'`
            : kind === 'word' && all[at - 1]?.kind === 'number'
              ? ` ${text}`
              : text,
        )
        .join(separator);
    if (item.key === '(' || item.key === '[') {
      if (item.accept('[')) item.index += item.token.key === ']' ? 1 : 2;
      else item.skipBrackets();
      type += passed('');
    } else if (acceptTypeWords(item)) type += ` ${passed(' ')}`;
    else return type || undefined;
  }
}

function acceptTypeWords(item: Cursor): boolean {
  if (CONTINUES_TYPE.has(item.key) && item.peek(1).key !== 'SET') return item.accept(item.key);
  const isZone = item.key === 'WITH' || item.key === 'WITHOUT';
  return isZone && (item.accept(item.key, 'TIME', 'ZONE') || item.accept('WITH', 'LOCAL', 'TIME', 'ZONE'));
}

function readColumnConstraints(item: Cursor, edit: TableEdit, column: string): void {
  let name: string | undefined;
  while (seek(item, 'CONSTRAINT', 'PRIMARY', 'UNIQUE', 'REFERENCES', 'INDEX', 'DEFAULT', 'CHECK', 'NULL')) {
    const followsUsing = item.peek(-1).key === 'USING';
    const { key } = item.next();
    // SQLite lets a table's key follow the last column without a comma.
    const hasList = key === 'PRIMARY' && item.peek(1).key === '(';
    if (key === 'PRIMARY') setPrimaryKey(edit.table, hasList ? readKeyColumns(item).columns : [column], name);
    else if (key === 'UNIQUE') addIndex(edit.table, name, [column], true);
    else if (key === 'REFERENCES') readReference(item, edit, name, [column]);
    else if (key === 'INDEX' && !followsUsing) addIndex(edit.table, nameOf(item.next()), [column], false);
    name = key === 'CONSTRAINT' && !CONSTRAINT_KINDS.has(item.key) ? nameOf(item.next()) : undefined;
    if (item.key === 'FOREIGN' && item.peek(2).key === '(') readForeignKey(item, edit, name);
  }
}

/** `KEY by_name (name)` is an index, but `key varchar(20)` is a column. */
function opensIndex(item: Cursor): boolean {
  if (item.key === 'UNIQUE') return true;
  if (!/^(?:KEY|INDEX|FULLTEXT|SPATIAL|INVERTED)$/.test(item.key)) return false;
  const [second, third, fourth] = [item.peek(1), item.peek(2), item.peek(3)];
  if (/^(?:\(|KEY|INDEX|IF|USING)$/.test(second.key)) return true;
  if (third.key === '(') return (isName(fourth) && fourth.key !== 'MAX') || fourth.key === '(';
  return (
    /^(?:USING|CLUSTERED|NONCLUSTERED|HASH)$/.test(third.key) ||
    (third.key === 'UNIQUE' && /^(?:\(|\w*CLUSTERED)$/.test(fourth.key))
  );
}

function readIndex(item: Cursor, { table }: TableEdit, constraintName: string | undefined): void {
  const isUnique = item.key === 'UNIQUE' || item.peek(2).key === 'UNIQUE';
  item.skipAll(INDEX_WORDS);
  skipExistenceTest(item);
  if (item.accept('USING', 'INDEX')) {
    table.renameIndex(nameOf(item.next()), constraintName);
    return;
  }
  const name = item.key === 'USING' ? '' : nameOf(item.token);
  const { columns, isWhole } = readKeyColumns(item);
  addIndex(table, name || constraintName, columns, isUnique && isWhole);
}

export function addIndex(
  table: DraftTable,
  name: string | undefined,
  columns: string[],
  unique: boolean,
): void {
  const stem = `${table.name}_${columns.join('_')}`;
  const impliedNames = name ? undefined : [`${stem}_key`, `${stem}_idx`, columns[0]];
  table.addIndex({ name, impliedNames, columns, unique });
}

/** The columns of the next bracketed list, up to the first expression. */
export function readKeyColumns(item: Cursor): { columns: string[]; isWhole: boolean } {
  const parts = seek(item, '(') ? readList(item) : [];
  const firstExpression = parts.findIndex((part) => {
    const next = part.peek(1);
    const hasLength = next.key === '(' && part.peek(2).kind === 'number';
    return !nameOf(part.token) || part.key === 'CASE' || (next.kind === 'symbol' && !hasLength);
  });
  const plain = firstExpression < 0 ? parts : parts.slice(0, firstExpression);
  return { columns: plain.map((part) => nameOf(part.token)), isWhole: firstExpression < 0 };
}

function readPrimaryKey(item: Cursor, { table }: TableEdit, name: string | undefined): void {
  const index = item.accept('USING', 'INDEX') ? table.index(nameOf(item.next())) : undefined;
  setPrimaryKey(table, index ? [...index.columns] : readKeyColumns(item).columns, name);
}

function setPrimaryKey(table: DraftTable, columns: string[], name: string | undefined): void {
  table.primaryKey = columns;
  table.primaryKeyName = name ?? `${table.name}_pkey`;
}

function readForeignKey(item: Cursor, edit: TableEdit, constraintName: string | undefined): void {
  item.accept('FOREIGN', 'KEY');
  skipExistenceTest(item);
  const name = constraintName ?? (nameOf(item.token) || undefined);
  const { columns } = readKeyColumns(item);
  if (item.accept('REFERENCES')) readReference(item, edit, name, columns);
}

function readReference(
  item: Cursor,
  { table, builder, script }: TableEdit,
  name: string | undefined,
  columns: string[],
): void {
  const target = readName(item, script);
  if (!target) return;
  const references = item.key === '(' ? readKeyColumns(item).columns : [];
  const implied = [
    `${table.name}_${columns.join('_')}_fkey`,
    `${table.name}_ibfk_${table.foreignKeys.length + 1}`,
  ];
  builder.addForeignKey(table, { names: name ? [name] : implied, columns, target, references });
}

/** MySQL's `LIKE` copies the indexes too; PostgreSQL's does when asked. */
export function copyLike(item: Cursor, { table, builder, script }: TableEdit, copiesIndexes = false): void {
  const name = readName(item, script);
  const model = name && builder.find(name);
  if (!model || model === table) {
    table.hasUnknownColumns = true;
    return;
  }
  table.copyColumnsOf(model);
  while (!item.atEnd && !copiesIndexes) {
    copiesIndexes = item.accept('INCLUDING', 'ALL') || item.accept('INCLUDING', 'INDEXES');
    step(item);
  }
  if (!copiesIndexes) return;
  setPrimaryKey(table, [...model.primaryKey], undefined);
  for (const { columns, unique } of model.indexes) addIndex(table, undefined, [...columns], unique);
}
