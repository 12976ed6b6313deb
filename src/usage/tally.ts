import type { Table } from '../common/schemaModel';
import {
  COLUMN_WIDTH,
  COUNTABLE,
  DEFINITION,
  EXTRA_SHIFT,
  type FileFacts,
  FLAGS,
  REFERENCE_WIDTH,
  TABLE,
  TABLE_COLUMN,
} from '../scan/facts';
import { ALL_COLUMNS, DELETE, INSERT, READ, UPDATE } from '../sql/factSink';
import type { ColumnUsage, UsageCounts } from './analysis';

/** A table's references in one file. */
export interface FileTally extends UsageCounts {
  file: string;
  /** The row of its first counted reference, else of its first. */
  firstRow: number;
}

const WRITE = INSERT | UPDATE | DELETE;

/** The counts behind every view, added up a file at a time. */
export class Tally {
  readonly filesOfTable: FileTally[][];
  /** The files that name a column of each table. */
  readonly columnFilesOfTable: string[][];
  readonly wildcardTables = new Set<number>();
  filesWithUsage = 0;
  countableMentions = 0;
  /** Where each table's columns start in one numbering of all columns. */
  readonly firstColumn: number[] = [];
  private readonly columnCounts: Int32Array;

  constructor(
    private readonly tables: readonly Table[],
    private readonly counted: number,
  ) {
    this.filesOfTable = tables.map(() => []);
    this.columnFilesOfTable = tables.map(() => []);
    let columns = 0;
    for (const table of tables) {
      this.firstColumn.push(columns);
      columns += table.columns.length;
    }
    this.columnCounts = new Int32Array(columns * 3);
  }

  add(file: string, { references, columns }: FileFacts): void {
    this.addReferences(file, references);
    const { columnCounts, columnFilesOfTable, firstColumn } = this;
    for (let row = 0; row < columns.length; row += COLUMN_WIDTH) {
      const table = columns[row + TABLE];
      const files = columnFilesOfTable[table];
      if (files.length === 0 || files[files.length - 1] !== file) files.push(file);
      if (columns[row + TABLE_COLUMN] === ALL_COLUMNS) {
        if (columns[row + FLAGS] & READ) this.wildcardTables.add(table);
        continue;
      }
      const at = (firstColumn[table] + columns[row + TABLE_COLUMN]) * 3;
      columnCounts[at]++;
      if (columns[row + FLAGS] & READ) columnCounts[at + 1]++;
      if (columns[row + FLAGS] & WRITE) columnCounts[at + 2]++;
    }
  }

  columnUsage(table: number): ColumnUsage[] {
    const counts = this.columnCounts;
    return this.tables[table].columns.map(({ name }, column) => {
      const at = (this.firstColumn[table] + column) * 3;
      return { columnName: name, usageCount: counts[at], reads: counts[at + 1], writes: counts[at + 2] };
    });
  }

  /** For results that were saved with their counts but without their sites. */
  setColumnUsage(table: number, column: number, counts: readonly number[]): void {
    this.columnCounts.set(counts, (this.firstColumn[table] + column) * 3);
  }

  private addReferences(file: string, rows: Int32Array): void {
    let isUsed = false;
    for (let row = 0; row < rows.length; row += REFERENCE_WIDTH) {
      const tallies = this.filesOfTable[rows[row + TABLE]];
      if (tallies.length === 0 || tallies[tallies.length - 1].file !== file) {
        tallies.push(Object.assign(noCounts(), { file, firstRow: row }));
      }
      const tally = tallies[tallies.length - 1];
      const flags = rows[row + FLAGS];
      const weight = 1 + (flags >>> EXTRA_SHIFT);
      if (flags & COUNTABLE) this.countableMentions += weight;
      if (flags & this.counted) {
        if (tally.usageCount === 0) tally.firstRow = row;
        isUsed = true;
        tally.usageCount += weight;
        if (flags & READ) tally.reads += weight;
        if (flags & WRITE) tally.writes += weight;
        if (flags & INSERT) tally.inserts += weight;
        if (flags & UPDATE) tally.updates += weight;
        if (flags & DELETE) tally.deletes += weight;
      } else if (flags & DEFINITION) tally.definitions += weight;
      else tally.mentions += weight;
    }
    if (isUsed) this.filesWithUsage++;
  }
}

export function sumOf(tallies: readonly UsageCounts[]): UsageCounts {
  const sum = noCounts();
  for (const tally of tallies) {
    sum.usageCount += tally.usageCount;
    sum.reads += tally.reads;
    sum.writes += tally.writes;
    sum.inserts += tally.inserts;
    sum.updates += tally.updates;
    sum.deletes += tally.deletes;
    sum.mentions += tally.mentions;
    sum.definitions += tally.definitions;
  }
  return sum;
}

function noCounts(): UsageCounts {
  return {
    usageCount: 0,
    reads: 0,
    writes: 0,
    inserts: 0,
    updates: 0,
    deletes: 0,
    mentions: 0,
    definitions: 0,
  };
}
