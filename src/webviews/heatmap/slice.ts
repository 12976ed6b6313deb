import type { Matrix, MatrixCell } from '../../reports/heatmap';

export type Mode = 'all' | 'reads' | 'writes' | 'crud';

export interface SliceOptions {
  mode: Mode;
  tableFilter: string;
  pathFilter: string;
}

/** The part of a matrix that the filters and the mode leave. */
export interface Slice {
  rows: Row[];
  columns: Line[];
  least: number;
  most: number;
}

export interface Line {
  name: string;
  total: number;
}

export interface Row extends Line {
  /** By the index of the column in the slice. */
  cells: Map<number, { value: number; cell: MatrixCell }>;
}

const VALUE_AT = { all: 1, crud: 1, reads: 2, writes: 3 } as const;

export function sliceOf(matrix: Matrix, { mode, tableFilter, pathFilter }: SliceOptions): Slice {
  const matches = (name: string, filter: string): boolean =>
    name.toLowerCase().includes(filter.trim().toLowerCase());
  const valueAt = VALUE_AT[mode];
  const isWanted = matrix.paths.map((path) => matches(path, pathFilter));
  const totals = matrix.paths.map(() => 0);
  const kept = matrix.tables
    .map((name, row) => ({ name, cells: matrix.rows[row] }))
    .filter(({ name }) => matches(name, tableFilter))
    .map(({ name, cells }) => ({
      name,
      cells: cells.filter((cell) => isWanted[cell[0]] && cell[valueAt] > 0),
    }));
  let [least, most] = [Infinity, 0];
  for (const { cells } of kept) {
    for (const cell of cells) {
      totals[cell[0]] += cell[valueAt];
      least = Math.min(least, cell[valueAt]);
      most = Math.max(most, cell[valueAt]);
    }
  }
  // A line that only the caps emptied stays, so that the counts are those of the warning.
  const keepsEmpty = valueAt === VALUE_AT.all && tableFilter + pathFilter === '';
  const columns = [...totals.keys()].filter((column) => keepsEmpty || totals[column] > 0);
  const indexOf = new Map(columns.map((column, index) => [column, index]));
  const rows = kept
    .filter(({ cells }) => keepsEmpty || cells.length > 0)
    .map(({ name, cells }) => ({
      name,
      total: cells.reduce((sum, cell) => sum + cell[valueAt], 0),
      cells: new Map(cells.map((cell) => [indexOf.get(cell[0])!, { value: cell[valueAt], cell }])),
    }));
  return {
    rows,
    columns: columns.map((column) => ({ name: matrix.paths[column], total: totals[column] })),
    least,
    most,
  };
}
