import { getOrCreate } from '../common/collections';
import { Pacer } from '../common/pacer';
import type { Table } from '../common/schemaModel';
import { compareText } from '../common/text';
import type { Analysis } from '../usage/analysis';

export interface ColdFindings {
  /** No statement or mapping uses them, neither in the code nor in a view, routine or trigger. */
  coldTables: ColdTable[];
  /** The application never names them, yet they are in use. */
  usedOnlyByObjects: { table: string; usedOnlyBy: readonly string[] }[];
  writeOnlyTables: { table: string; writes: number }[];
  /** Of tables in use that nothing reads whole. */
  unnamedColumns: { table: string; columns: string[] }[];
}

export interface ColdTable {
  table: string;
  status: 'only mentioned' | 'never seen';
  mentions: number;
  /** Other tables whose foreign keys point at it. */
  referencedBy: string[];
}

/** What the bodies of views and routines do with a table. Usage counts leave out those in unscanned schema files. */
interface BodyUsage {
  isRead: boolean;
  isReadWhole: boolean;
  columns: Set<string>;
}

export async function findColdTables(analysis: Analysis): Promise<ColdFindings> {
  const pacer = new Pacer();
  const inBodies = bodyUsageOf(analysis);
  const found: ColdFindings = {
    coldTables: [],
    usedOnlyByObjects: [],
    writeOnlyTables: [],
    unnamedColumns: [],
  };
  for (const { name: table } of analysis.schema.tables.toSorted(byName)) {
    const { usageCount, reads, writes, mentions, usedOnlyBy, readByWildcard } = analysis.usageOf(table);
    const body = inBodies.get(table);
    if (usedOnlyBy.length > 0) found.usedOnlyByObjects.push({ table, usedOnlyBy });
    if (usageCount === 0 && usedOnlyBy.length === 0) {
      const status = mentions > 0 ? 'only mentioned' : 'never seen';
      found.coldTables.push({ table, status, mentions, referencedBy: referrersOf(analysis, table) });
    }
    // A reference whose operation is unknown may be a read.
    if (writes > 0 && writes === usageCount && reads === 0 && !body?.isRead)
      found.writeOnlyTables.push({ table, writes });
    if (usageCount > 0 && !readByWildcard && !body?.isReadWhole) {
      const columns = unnamedColumnsOf(analysis, table).filter((column) => !body?.columns.has(column));
      if (columns.length > 0) found.unnamedColumns.push({ table, columns });
    }
    if (pacer.due) await pacer.pause();
  }
  return found;
}

function unnamedColumnsOf(analysis: Analysis, table: string): string[] {
  const all = analysis.columnUsageOf(table);
  const unnamed = all.filter(({ usageCount }) => usageCount === 0);
  // Acacia DB's own results say nothing of columns.
  return analysis.isRestored && unnamed.length === all.length
    ? []
    : unnamed.map(({ columnName }) => columnName);
}

function referrersOf(analysis: Analysis, table: string): string[] {
  const keys = analysis
    .linksOf(table)
    .filter(({ from, evidence }) => from.table !== table && evidence.includes('declared'));
  return [...new Set(keys.map(({ from }) => from.table))];
}

function bodyUsageOf({ objects }: Analysis): Map<string, BodyUsage> {
  const usage = new Map<string, BodyUsage>();
  const of = (table: string): BodyUsage =>
    getOrCreate(usage, table, () => ({ isRead: false, isReadWhole: false, columns: new Set() }));
  for (const { references, columnReferences, wildcards } of objects) {
    for (const { tableName, operations } of references) of(tableName).isRead ||= operations.includes('read');
    for (const { tableName, columnName } of columnReferences) of(tableName).columns.add(columnName);
    for (const { tableName } of wildcards) of(tableName).isReadWhole = true;
  }
  return usage;
}

function byName(a: Table, b: Table): number {
  return compareText(a.name.toLowerCase(), b.name.toLowerCase());
}
