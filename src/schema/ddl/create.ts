/** Statements that define tables, views, indexes and routines. */
import type { Routine } from '../../common/schemaModel';
import type { Cursor } from '../../sql/cursor';
import { HOLE, isName } from '../../sql/tokens';
import type { SchemaBuilder } from '../builder';
import { DraftTable } from '../draftTable';
import { addIndex, copyLike, readColumn, readElement, readKeyColumns, type TableEdit } from './elements';
import { addQueryColumns } from './queryColumns';
import { nameOf, placeOf, readList, readName, type Script, seek, skipExistenceTest } from './syntax';

/** Returns why the statement cannot be read, if it cannot. */
export function readCreateTable(
  cursor: Cursor,
  builder: SchemaBuilder,
  script: Script,
  kind: DraftTable['kind'],
): string | undefined {
  // A privilege in the list of a GRANT.
  if (cursor.key === ',') return undefined;
  const keepsEarlier = skipExistenceTest(cursor);
  const first = cursor.index;
  const name = readName(cursor, script);
  if (!name)
    return cursor.tokens.slice(first, first + 3).some((token) => token.text.includes(HOLE))
      ? undefined
      : 'it has no name';
  if (/^#/.test(name.name) || /^(?:pg_)?temp$/i.test(name.owner ?? '')) return undefined;
  if (keepsEarlier && builder.findSame({ ...name, keepsCase: false })) return undefined;
  const table = new DraftTable(name, kind, name.place);
  const edit = { table, builder, script, isNew: true };
  if (!hasBalancedBrackets(cursor)) return `the brackets of ${name.name} do not match`;
  const isRead = kind === 'view' ? readViewBody(cursor, edit) : readTableBody(cursor, edit);
  if (!isRead) return `${name.name} has neither columns nor a query`;
  builder.add(table);
  // A key to the table itself was read before the table was there.
  for (const key of table.foreignKeys) if (builder.find(key.target) === table) key.boundTarget ??= table;
  return undefined;
}

function hasBalancedBrackets({ tokens }: Cursor): boolean {
  return tokens.reduce((depth, { key }) => depth + (key === '(' ? 1 : key === ')' ? -1 : 0), 0) <= 0;
}

function readViewBody(cursor: Cursor, edit: TableEdit): boolean {
  const items = cursor.key === '(' ? readList(cursor) : [];
  for (const item of items) readElement(item, edit);
  if (!seek(cursor, 'AS')) return items.length > 0;
  if (items.length === 0) addQueryColumns(cursor, edit);
  return true;
}

function readTableBody(cursor: Cursor, edit: TableEdit): boolean {
  const { table, builder, script } = edit;
  if (cursor.accept('ON', 'CLUSTER') || cursor.accept('SHARING', '=')) cursor.next();
  if (cursor.accept('LIKE')) copyLike(cursor, edit, true);
  else if (cursor.accept('PARTITION', 'OF')) inherit(cursor, edit, true);
  else if (cursor.accept('OF')) table.hasUnknownColumns = true;
  else if (cursor.accept('USING')) {
    // A SQLite virtual table, whose module may add columns.
    table.hasUnknownColumns = true;
    for (const item of seek(cursor, '(') ? readList(cursor) : [])
      if (item.peek(1).key !== '=') readColumn(item, edit);
  } else if (cursor.key === '(' && cursor.peek(1).key !== 'SELECT') {
    const items = readList(cursor);
    if (cursor.accept('INHERITS')) for (const parent of readList(cursor)) inherit(parent, edit, false);
    for (const item of items) {
      const { start } = item.token;
      if (readElement(item, edit)) continue;
      table.hasUnknownColumns = true;
      builder.warn(script.placeAt(start), `cannot read a column of ${table.name}`);
    }
    const namesQueryColumns = items.length > 0 && items.every((item) => item.tokens.length === 1);
    if (!namesQueryColumns && /^(?:AS|SELECT)$/.test(cursor.key)) addQueryColumns(cursor, edit);
  } else if (cursor.key === '(' || seek(cursor, 'AS', 'SELECT')) addQueryColumns(cursor, edit);
  else return false;
  return true;
}

function inherit(cursor: Cursor, { table, builder, script }: TableEdit, sharesKey: boolean): void {
  const name = readName(cursor, script);
  if (!name) return;
  const isWaiting = !builder.find(name);
  table.hasUnknownColumns ||= isWaiting;
  builder.change({
    table: name,
    adds: true,
    apply: (parent) => {
      if (parent === table) return;
      table.copyColumnsOf(parent);
      if (sharesKey) table.primaryKey = [...parent.primaryKey];
      // Only a parent that came first passes on later changes, so heirs never form a loop.
      if (!isWaiting) parent.addHeir(table);
    },
  });
}

export function readCreateIndex(
  cursor: Cursor,
  builder: SchemaBuilder,
  script: Script,
  isUnique: boolean,
): string | undefined {
  cursor.accept('CONCURRENTLY');
  skipExistenceTest(cursor);
  const name = cursor.key === 'ON' ? undefined : readName(cursor, script)?.name;
  if (!seek(cursor, 'ON')) return 'it names no table';
  cursor.next();
  cursor.accept('ONLY');
  const table = readName(cursor, script);
  if (!table || cursor.key === 'WITH') return undefined;
  const { columns, isWhole } = readKeyColumns(cursor);
  // What is unique only among some rows, or only with an expression, is no key.
  const isKey = isUnique && isWhole && !seek(cursor, 'WHERE');
  builder.change({ table, adds: true, apply: (draft) => addIndex(draft, name, [...columns], isKey) });
  return undefined;
}

export function readRoutineName(cursor: Cursor, script: Script, keyword: string): Routine | undefined {
  skipExistenceTest(cursor);
  const name = readName(cursor, script);
  const kind = keyword === 'FUNCTION' ? 'function' : keyword === 'TRIGGER' ? 'trigger' : 'procedure';
  return name && { name: name.name, owner: name.owner, kind, definedAt: name.place };
}

/** A package's members have the package for their owner. */
export function readPackage(cursor: Cursor, builder: SchemaBuilder, script: Script): void {
  cursor.accept('BODY');
  const owner = readName(cursor, script)?.name;
  while (seek(cursor, 'PROCEDURE', 'FUNCTION')) {
    const kind = cursor.next().key === 'FUNCTION' ? 'function' : 'procedure';
    const { token } = cursor;
    if (isName(token))
      builder.addRoutine({ name: nameOf(token), owner, kind, definedAt: placeOf(token, script) });
  }
}
