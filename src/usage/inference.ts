import { getOrCreate } from '../common/collections';
import type { Schema, Table } from '../common/schemaModel';
import { compareText } from '../common/text';
import type { FileFacts, FileNotes } from '../scan/facts';

const MIN_PREFIXED_TABLES = 2;
const MIN_PREFIXED_SHARE = 0.25;
/** These mark copies of a table, not the table. */
const SCRATCH_PREFIXES = /^(?:tmp|temp|old|new|bak|backup|archive|stg|staging|hist|history|audit|log|vw?)_$/;

/**
 * Completes a schema from what statements say: all of it when there is none, else the columns of the tables that it
 * lists by name alone, and a prefix that the code spells out. Returns the same schema when there is nothing to add.
 */
export function completeSchema(schema: Schema, facts: Iterable<[string, FileFacts]>): Schema {
  const notes = [...facts].flatMap(([, { notes }]) => notes ?? []);
  const prefixInCode = findPrefixInCode(schema, notes);
  return addInferred(prefixInCode ? { ...schema, prefixInCode } : schema, notes);
}

/** The `oc_` of `oc_order`, when several missing tables are the schema's own with that one prefix. */
function findPrefixInCode({ tables }: Schema, files: FileNotes[]): string | undefined {
  const known = new Set(tables.map(({ bareName }) => bareName.toLowerCase()));
  const missing = new Set(
    files.flatMap(({ missingTables = [] }) => missingTables.map(({ name }) => name.toLowerCase())),
  );
  const explained = new Map<string, number>();
  for (const name of missing) {
    const prefix = /^[a-z\d]+_/.exec(name)?.[0];
    if (prefix && !SCRATCH_PREFIXES.test(prefix) && known.has(name.slice(prefix.length)))
      explained.set(prefix, (explained.get(prefix) ?? 0) + 1);
  }
  const needed = Math.max(MIN_PREFIXED_TABLES, known.size * MIN_PREFIXED_SHARE);
  return [...explained].find(([, count]) => count >= needed)?.[0];
}

function addInferred(schema: Schema, files: FileNotes[]): Schema {
  const isEmpty = schema.tables.length === 0;
  if (!isEmpty && !schema.tables.some(lacksColumns)) return schema;
  const tableNames = new Spellings();
  const columnNames = new Map<string, Spellings>();
  for (const notes of files) {
    const created = new Set(notes.createdTables?.map((name) => name.toLowerCase()));
    for (const { name } of isEmpty ? (notes.missingTables ?? []) : [])
      if (!created.has(name.toLowerCase())) tableNames.add(name);
    for (const [table, column] of notes.inferredColumns ?? []) {
      getOrCreate(columnNames, isEmpty ? table.toLowerCase() : table, () => new Spellings()).add(column);
    }
  }
  const columnsOf = (key: string): Table['columns'] =>
    columnNames
      .get(key)
      ?.commonest()
      .map((name) => ({ name })) ?? [];
  if (isEmpty) {
    const tables = tableNames.commonest().map((name) => inferredTable(name, columnsOf(name.toLowerCase())));
    return tables.length > 0 ? { ...schema, tables } : schema;
  }
  const gains = (table: Table): boolean => lacksColumns(table) && columnNames.has(table.name);
  if (!schema.tables.some(gains)) return schema;
  const complete = (table: Table): Table => ({
    ...table,
    columns: columnsOf(table.name),
    hasUnknownColumns: true,
  });
  return { ...schema, tables: schema.tables.map((table) => (gains(table) ? complete(table) : table)) };
}

export function inferredTable(name: string, columns: Table['columns']): Table {
  return {
    name,
    bareName: name,
    kind: 'table',
    columns,
    primaryKey: [],
    foreignKeys: [],
    indexes: [],
    inferred: true,
  };
}

function lacksColumns({ kind, columns }: Table): boolean {
  return kind === 'table' && columns.length === 0;
}

/** Names that differ only in case are one name, spelled as the code most often spells it. */
class Spellings {
  private readonly counts = new Map<string, Map<string, number>>();

  add(name: string): void {
    const spellings = getOrCreate(this.counts, name.toLowerCase(), () => new Map());
    spellings.set(name, (spellings.get(name) ?? 0) + 1);
  }

  commonest(): string[] {
    return [...this.counts]
      .sort(([a], [b]) => compareText(a, b))
      .map(([, spellings]) => [...spellings].reduce((best, next) => (next[1] > best[1] ? next : best))[0]);
  }
}
