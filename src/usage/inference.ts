import { getOrCreate } from '../common/collections';
import type { Schema, Table } from '../common/schemaModel';
import { compareText } from '../common/text';
import type { FileFacts, FileNotes } from '../scan/facts';
import { type Declaration, declarationsIn, tablesOf } from './declaredTables';

const MIN_UNCOVERED_TABLES = 10;
const MIN_PREFIXED_TABLES = 2;
const MIN_PREFIXED_SHARE = 0.25;
/** These mark copies of a table, not the table. */
const SCRATCH_PREFIXES = /^(?:tmp|temp|old|new|bak|backup|archive|stg|staging|hist|history|audit|log|vw?)_$/;

/**
 * Completes a schema from what statements say: all of it when there is none, else the columns of the tables that it
 * lists by name alone, and a prefix that the code spells out. Returns the same schema when there is nothing to add.
 */
export function completeSchema(schema: Schema, facts: Iterable<[string, FileFacts]>): Schema {
  const files: [string, FileNotes][] = [];
  for (const [file, { notes }] of facts) if (notes) files.push([file, notes]);
  const notes = files.map(([, notes]) => notes);
  const declarations = declarationsIn(schema, files);
  const prefixInCode = findPrefixInCode(schema, notes, declarations);
  return addInferred(prefixInCode ? { ...schema, prefixInCode } : schema, notes, declarations);
}

/** The `oc_` of `oc_order`, when several missing tables are the schema's own with that one prefix. */
function findPrefixInCode(
  { tables }: Schema,
  files: FileNotes[],
  declarations: Declaration[],
): string | undefined {
  const missing = new Set(
    [...files.flatMap(({ missingTables = [] }) => missingTables), ...declarations].map(({ name }) =>
      name.toLowerCase(),
    ),
  );
  const known = tables.length > 0 ? new Set(tables.map(({ bareName }) => bareName.toLowerCase())) : missing;
  const explained = new Map<string, number>();
  for (const name of missing) {
    const prefix = /^[a-z\d]+_/.exec(name)?.[0];
    if (prefix && !SCRATCH_PREFIXES.test(prefix) && known.has(name.slice(prefix.length)))
      explained.set(prefix, (explained.get(prefix) ?? 0) + 1);
  }
  const needed = Math.max(MIN_PREFIXED_TABLES, known.size * MIN_PREFIXED_SHARE);
  return [...explained].find(([, count]) => count >= needed)?.[0];
}

function addInferred(schema: Schema, files: FileNotes[], declarations: Declaration[]): Schema {
  const { prefixInCode = '' } = schema;
  const bare = (name: string): string =>
    name.toLowerCase().startsWith(prefixInCode) ? name.slice(prefixInCode.length) : name;
  const known = new Set(schema.tables.map(({ bareName }) => bareName.toLowerCase()));
  const isNew = (name: string): boolean => !known.has(bare(name).toLowerCase());
  const declared = isGuess(schema)
    ? tablesOf(
        declarations.filter(({ name }) => isNew(name)).map((table) => ({ ...table, name: bare(table.name) })),
      )
    : [];
  for (const { bareName } of declared) known.add(bareName.toLowerCase());
  const tableNames = new Spellings();
  const columnNames = new Map<string, Spellings>();
  for (const { createdTables, missingTables = [], inferredColumns = [] } of files) {
    const created = new Set(createdTables?.map((name) => name.toLowerCase()));
    for (const { name } of missingTables)
      if (!created.has(name.toLowerCase()) && isNew(name)) tableNames.add(bare(name));
    for (const [table, column] of inferredColumns)
      getOrCreate(columnNames, bare(table).toLowerCase(), () => new Spellings()).add(column);
  }
  const withNamedColumns = (table: Table): Table => {
    const own = new Set(table.columns.map(({ name }) => name.toLowerCase()));
    const named = columnNames.get(table.name.toLowerCase())?.commonest() ?? [];
    const more = named.filter((name) => !own.has(name.toLowerCase())).map((name) => ({ name }));
    return { ...table, columns: [...table.columns, ...more] };
  };
  const missing = tableNames.commonest().map((name) => inferredTable(name, []));

  const added = coversTooLittle(schema, declared.length + missing.length)
    ? [...declared, ...missing]
    : isMadeByCode(schema)
      ? declared
      : [];
  const gains = ({ kind, columns, name }: Table): boolean =>
    kind === 'table' && columns.length === 0 && columnNames.has(name.toLowerCase());
  if (added.length === 0 && !schema.tables.some(gains)) return schema;
  const complete = (table: Table): Table =>
    gains(table) ? { ...withNamedColumns(table), hasUnknownColumns: true } : table;
  return { ...schema, tables: [...schema.tables.map(complete), ...added.map(withNamedColumns)] };
}

/** Whether programs create all the tables that discovery found, so that others may create more. */
export function isMadeByCode({ sources }: Schema): boolean {
  return sources.every(({ format, discovered }) => discovered && format.endsWith('DDL in code'));
}

/** A schema that the user chose is never added to. */
function isGuess({ tables, sources }: Schema): boolean {
  return tables.length === 0 || sources.every(({ discovered, format }) => discovered && format !== 'JSON');
}

/** What discovery found may be the few tables of one plug-in. */
function coversTooLittle(schema: Schema, missing: number): boolean {
  const { length } = schema.tables;
  return length === 0 || (isGuess(schema) && missing >= Math.max(MIN_UNCOVERED_TABLES, length * 5));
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
