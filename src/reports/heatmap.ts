import { appendTo, getOrCreate } from '../common/collections';
import { Pacer } from '../common/pacer';
import type { Settings } from '../common/settings';
import { compareText, countOf, formatNumber } from '../common/text';
import type { Analysis, FileUsage, Site } from '../usage/analysis';
import { crudLetters } from './crudLetters';

export type Grouping = 'file' | 'folder';
export type Heatmap = Record<Grouping, Matrix>;

/** Tables by files or folders, each ranked by references. Only filled cells are listed. */
export interface Matrix {
  tables: string[];
  paths: string[];
  /** For each table, its cells by column. */
  rows: MatrixCell[][];
  /** What the caps cut. */
  warning?: string;
}

export type MatrixCell = [column: number, references: number, reads: number, writes: number, crud: string];

/** A cell as a page names it. */
export interface CellAddress {
  table: string;
  path: string;
  grouping: Grouping;
  only?: 'reads' | 'writes';
}

/** Folders are summed over all files, so that the cap on files does not distort them. */
export async function buildHeatmap(analysis: Analysis, caps: Settings['heatmap']): Promise<Heatmap> {
  const pacer = new Pacer();
  const used: { name: string; total: number; files: FileUsage[] }[] = [];
  for (const { name } of analysis.schema.tables) {
    const usage = analysis.usageOf(name);
    const files = usage.files.filter(({ usageCount }) => usageCount > 0);
    if (files.length > 0) used.push({ name, total: usage.usageCount, files });
    if (pacer.due) await pacer.pause();
  }
  const shown = used
    .sort((a, b) => b.total - a.total || compareText(a.name, b.name))
    .slice(0, caps.maxTables);
  // Files come in the order of their busiest tables, which keeps related cells together where totals are equal.
  const fileTotals = new Map<string, number>();
  for (const { files } of used) {
    for (const { file, usageCount } of files) fileTotals.set(file, (fileTotals.get(file) ?? 0) + usageCount);
    if (pacer.due) await pacer.pause();
  }

  const matrixBy = async (grouping: Grouping): Promise<Matrix> => {
    const groups = new Map<string, { total: number; files: string[] }>();
    for (const [file, total] of fileTotals) {
      const group = getOrCreate(groups, pathOf(file, grouping), () => ({ total: 0, files: [] }));
      group.total += total;
      group.files.push(file);
    }
    const ranked = [...groups].sort(([, a], [, b]) => b.total - a.total).slice(0, caps.maxFiles);
    const columnOf = new Map(ranked.flatMap(([, { files }], column) => files.map((file) => [file, column])));
    const rows: MatrixCell[][] = [];
    for (const { files } of shown) {
      rows.push(cellsOf(files, columnOf));
      if (pacer.due) await pacer.pause();
    }
    const cuts = [
      describeCut(shown.length, used.length, 'table', 'maxTables'),
      describeCut(ranked.length, groups.size, grouping, 'maxFiles'),
    ].filter(Boolean);
    const warning = cuts.length > 0 ? `Showing the busiest ${cuts.join(' and ')}.` : undefined;
    return { tables: shown.map(({ name }) => name), paths: ranked.map(([path]) => path), rows, warning };
  };
  return { file: await matrixBy('file'), folder: await matrixBy('folder') };
}

/** The first line behind a cell; for a folder, in its busiest file. Undefined for a cell that the analysis lacks. */
export function firstSiteOf(
  analysis: Analysis,
  { table, path, grouping, only }: CellAddress,
): Site | undefined {
  const usage = analysis
    .usageOf(table)
    .files.find((each) => pathOf(each.file, grouping) === path && each[only ?? 'usageCount'] > 0);
  if (!usage || !only) return usage?.first;
  const references = analysis.referencesTo(table, usage.file);
  return references.find(({ operations }) =>
    operations.some((each) => (each === 'read') === (only === 'reads')),
  );
}

function cellsOf(files: FileUsage[], columnOf: Map<string, number>): MatrixCell[] {
  const byColumn = new Map<number, FileUsage[]>();
  for (const usage of files)
    if (columnOf.has(usage.file)) appendTo(byColumn, columnOf.get(usage.file)!, usage);
  return [...byColumn]
    .sort(([a], [b]) => a - b)
    .map(([column, usages]) => {
      const sum = (count: 'usageCount' | 'reads' | 'writes'): number =>
        usages.reduce((total, usage) => total + usage[count], 0);
      return [column, sum('usageCount'), sum('reads'), sum('writes'), crudLetters(usages)];
    });
}

function pathOf(file: string, grouping: Grouping): string {
  return grouping === 'file' ? file : file.slice(0, file.lastIndexOf('/') + 1) || './';
}

function describeCut(shown: number, all: number, noun: string, setting: string): string {
  return shown < all ? `${formatNumber(shown)} of ${countOf(all, noun)} (acaciaDb.heatmap.${setting})` : '';
}
