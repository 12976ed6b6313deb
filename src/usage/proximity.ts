/** Tables are related when they are used within some lines of each other. Rows are sorted, so one sweep finds all. */
import type { Steps } from '../common/pacer';
import type { Table } from '../common/schemaModel';
import { compareText } from '../common/text';
import { FLAGS, LINE, REFERENCE_WIDTH, TABLE } from '../scan/facts';
import type { Reference, Relationship, RelationshipInstance } from './analysis';

/** Of one relationship in one file. Its count of occurrences is not limited. */
const MAX_LISTED_INSTANCES = 10_000;

export class Proximity {
  private readonly partners: (Map<number, number> | undefined)[];
  /** How many references to each table the window holds. All zero between files. */
  private readonly inWindow: Int32Array;

  constructor(
    private readonly tables: readonly Table[],
    private readonly counted: number,
    private readonly threshold: number,
  ) {
    this.partners = new Array(tables.length).fill(undefined);
    this.inWindow = new Int32Array(tables.length);
  }

  /** The window keeps a count for each table, so that a thousand references on one line are not a million steps. */
  add(rows: Int32Array): void {
    const { inWindow, counted, partners } = this;
    const present: number[] = [];
    let oldest = 0;
    for (let row = 0; row < rows.length; row += REFERENCE_WIDTH) {
      if (!(rows[row + FLAGS] & counted)) continue;
      for (; rows[row + LINE] - rows[oldest + LINE] > this.threshold; oldest += REFERENCE_WIDTH) {
        const leaving = rows[oldest + TABLE];
        if (rows[oldest + FLAGS] & counted && --inWindow[leaving] === 0) {
          present[present.indexOf(leaving)] = present[present.length - 1];
          present.pop();
        }
      }
      const table = rows[row + TABLE];
      for (const other of present) {
        if (other === table) continue;
        const counts = (partners[Math.min(table, other)] ??= new Map());
        const partner = Math.max(table, other);
        counts.set(partner, (counts.get(partner) ?? 0) + inWindow[other]);
      }
      if (inWindow[table]++ === 0) present.push(table);
    }
    for (const table of present) inWindow[table] = 0;
  }

  /** By the names of their tables. */
  *relationships(): Steps<Relationship[]> {
    const byName = this.tables
      .map((_, table) => table)
      .sort((a, b) => compareText(this.tables[a].name, this.tables[b].name));
    const rank = new Int32Array(byName.length);
    byName.forEach((table, position) => (rank[table] = position));
    const pairs: [second: number, occurrences: number][][] = byName.map(() => []);
    for (const [table, counts] of this.partners.entries()) {
      counts?.forEach((occurrences, other) =>
        pairs[Math.min(rank[table], rank[other])].push([Math.max(rank[table], rank[other]), occurrences]),
      );
      yield;
    }
    const nameAt = (position: number): string => this.tables[byName[position]].name;
    const relationships: Relationship[] = [];
    for (const [first, partners] of pairs.entries()) {
      for (const [second, occurrences] of partners.sort((a, b) => a[0] - b[0]))
        relationships.push({ table1: nameAt(first), table2: nameAt(second), occurrences });
      yield;
    }
    return relationships;
  }
}

/** For each row, whether it is counted and has a counted reference to another table within `threshold` lines. */
export function relatedRows(rows: Int32Array, counted: number, threshold: number): Uint8Array {
  const count = rows.length / REFERENCE_WIDTH;
  const related = new Uint8Array(count);
  for (const step of [1, -1]) {
    let lastTable = -1;
    let lastLine = 0;
    let otherTablesLine = -Infinity;
    for (let index = step > 0 ? 0 : count - 1; index >= 0 && index < count; index += step) {
      const row = index * REFERENCE_WIDTH;
      if (!(rows[row + FLAGS] & counted)) continue;
      if (lastTable >= 0 && rows[row + TABLE] !== lastTable) otherTablesLine = lastLine;
      lastTable = rows[row + TABLE];
      lastLine = rows[row + LINE];
      if (Math.abs(lastLine - otherTablesLine) <= threshold) related[index] = 1;
    }
  }
  return related;
}

/** The pairs from two sorted lists of one file's references. */
export function pairsWithin(
  firsts: Reference[],
  seconds: Reference[],
  threshold: number,
): RelationshipInstance[] {
  const instances: RelationshipInstance[] = [];
  let from = 0;
  for (const first of firsts) {
    while (from < seconds.length && seconds[from].line < first.line - threshold) from++;
    for (let at = from; at < seconds.length && seconds[at].line <= first.line + threshold; at++) {
      if (instances.length >= MAX_LISTED_INSTANCES) return instances;
      instances.push({
        file: first.file,
        distance: Math.abs(seconds[at].line - first.line),
        first,
        second: seconds[at],
      });
    }
  }
  return instances;
}
