import type { Table } from '../common/schemaModel';
import { compareText } from '../common/text';
import {
  COLUMN,
  FLAGS,
  JOIN,
  LENGTH,
  LINE,
  LINK_WIDTH,
  MAPPING,
  OTHER_COLUMN,
  OTHER_TABLE,
  REFERS,
  SQL,
  TABLE,
  TABLE_COLUMN,
} from '../scan/facts';
import type { Link, LinkEnd, LinkEvidence, LinkSite } from './analysis';
import { keyRank } from './linkDirection';

interface End {
  table: number;
  column: number;
}

/** The ends are in the order of their numbers; a positive vote says that the first refers to the second. */
interface Pair {
  first: End;
  second: End;
  evidence: number;
  declaredVote: number;
  codeVote: number;
  sites: LinkSite[];
}

const DECLARED = 1;
const NEARBY = 2;
const EVIDENCE: [number, LinkEvidence][] = [
  [DECLARED, 'declared'],
  [SQL, 'join'],
  [MAPPING, 'mapping'],
  [NEARBY, 'nearby'],
];
const CONFIDENCE = { declared: 1, withKey: 0.9, withoutKey: 0.7, nearby: 0.3 };
const MAX_KEY_COLUMNS = 16;

/** Gathers one link for each pair of columns, from the declared keys and from the files. */
export class LinkSet {
  private readonly pairs = new Map<number, Pair>();
  private readonly columnCount: number;

  constructor(
    private readonly tables: readonly Table[],
    private readonly firstColumn: readonly number[],
  ) {
    this.columnCount = tables.reduce((sum, { columns }) => sum + columns.length, 0);
    const indexOf = new Map(tables.map(({ name }, table) => [name, table]));
    const columnOf = (table: number, name: string | undefined): number =>
      tables[table].columns.findIndex((column) => column.name === name);
    tables.forEach(({ foreignKeys }, table) => {
      for (const key of foreignKeys) {
        const target = indexOf.get(key.table);
        if (target === undefined) continue;
        key.columns.forEach((name, at) => {
          const [column, referenced] = [columnOf(table, name), columnOf(target, key.references[at])];
          if (column < 0 || referenced < 0) return;
          const pair = this.pairOf(table, column, target, referenced);
          pair.evidence |= DECLARED;
          pair.declaredVote += isFirst(pair, table, column) ? 1 : -1;
        });
      }
    });
  }

  add(file: string, rows: Int32Array): void {
    for (let row = 0; row < rows.length; row += LINK_WIDTH) {
      const table = rows[row + TABLE];
      const column = rows[row + TABLE_COLUMN];
      const pair = this.pairOf(table, column, rows[row + OTHER_TABLE], rows[row + OTHER_COLUMN]);
      const flags = rows[row + FLAGS];
      pair.evidence |= flags & (SQL | MAPPING) || NEARBY;
      const vote =
        flags & REFERS
          ? 1
          : Number(this.coversKey(rows, row, OTHER_TABLE)) - Number(this.coversKey(rows, row, TABLE));
      pair.codeVote += isFirst(pair, table, column) ? vote : -vote;
      pair.sites.push({
        file,
        line: rows[row + LINE],
        column: rows[row + COLUMN],
        length: rows[row + LENGTH],
        joinId: rows[row + JOIN],
      });
    }
  }

  /** Yields as it goes, so that the caller can pause. */
  *links(): Generator<Link> {
    for (const pair of this.pairs.values()) yield this.linkOf(pair);
  }

  private pairOf(table: number, column: number, otherTable: number, otherColumn: number): Pair {
    const one = this.firstColumn[table] + column;
    const other = this.firstColumn[otherTable] + otherColumn;
    const key = Math.min(one, other) * this.columnCount + Math.max(one, other);
    let pair = this.pairs.get(key);
    if (!pair) {
      const ends = [
        { table, column },
        { table: otherTable, column: otherColumn },
      ];
      const [first, second] = one <= other ? ends : ends.reverse();
      this.pairs.set(key, (pair = { first, second, evidence: 0, declaredVote: 0, codeVote: 0, sites: [] }));
    }
    return pair;
  }

  /** Whether the join that `row` is part of compares the whole composite key of the table at `side`. */
  private coversKey(rows: Int32Array, row: number, side: number): boolean {
    const table = rows[row + side];
    const { primaryKey, columns } = this.tables[table];
    const own = columns[rows[row + (side === TABLE ? TABLE_COLUMN : OTHER_COLUMN)]].name;
    if (primaryKey.length < 2 || !primaryKey.includes(own)) return false;
    const compared: string[] = [];
    const reach = MAX_KEY_COLUMNS * LINK_WIDTH;
    for (let near = Math.max(0, row - reach); near < Math.min(rows.length, row + reach); near += LINK_WIDTH) {
      if (rows[near + JOIN] !== rows[row + JOIN]) continue;
      if (rows[near + TABLE] === table) compared.push(columns[rows[near + TABLE_COLUMN]].name);
      if (rows[near + OTHER_TABLE] === table) compared.push(columns[rows[near + OTHER_COLUMN]].name);
    }
    return primaryKey.every((name) => compared.includes(name));
  }

  private linkOf({ first, second, evidence, declaredVote, codeVote, sites }: Pair): Link {
    const [one, other] = [first, second].map(({ table, column }) => ({
      table: this.tables[table],
      column: this.tables[table].columns[column].name,
    }));
    const vote = declaredVote || codeVote || keyRank(other, one) - keyRank(one, other);
    const ends = [one, other].map(({ table, column }): LinkEnd => ({ table: table.name, column }));
    const [from, to] = (vote === 0 ? compareEnds(ends[0], ends[1]) <= 0 : vote > 0) ? ends : ends.reverse();
    const observed = vote === 0 ? CONFIDENCE.withoutKey : CONFIDENCE.withKey;
    return {
      from,
      to,
      direction: vote === 0 ? 'bidirectional' : 'forward',
      evidence: EVIDENCE.filter(([bit]) => evidence & bit).map(([, name]) => name),
      confidence:
        evidence & DECLARED ? CONFIDENCE.declared : evidence === NEARBY ? CONFIDENCE.nearby : observed,
      sites,
    };
  }
}

export function compareLinks(a: Link, b: Link): number {
  return compareEnds(a.from, b.from) || compareEnds(a.to, b.to);
}

function compareEnds(a: LinkEnd, b: LinkEnd): number {
  return compareText(a.table, b.table) || compareText(a.column, b.column);
}

function isFirst({ first }: Pair, table: number, column: number): boolean {
  return first.table === table && first.column === column;
}
