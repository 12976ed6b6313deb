import type { Place } from '../common/schemaModel';
import { formatNumber } from '../common/text';

/** A report as plain data, which is written as Markdown, HTML or terminal text. Every string in it is only text. */
export type Block =
  | { kind: 'heading'; level: number; text: string }
  | { kind: 'paragraph' | 'note'; text: string }
  | { kind: 'figures'; figures: [label: string, value: number][] }
  | { kind: 'table'; head: string[]; rows: Cell[][] }
  | { kind: 'code'; language: 'sql' | 'mermaid'; text: string };

export type Cell = string | number | { table: string } | { place: Place };

export function heading(level: number, text: string): Block {
  return { kind: 'heading', level, text };
}

export function paragraph(text: string): Block {
  return { kind: 'paragraph', text };
}

export function notes(texts: readonly string[]): Block[] {
  return texts.map((text) => ({ kind: 'note', text }));
}

/** Nothing at all when there are no rows. */
export function table(head: string[], rows: Cell[][]): Block[] {
  return rows.length > 0 ? [{ kind: 'table', head, rows }] : [];
}

export function titled(level: number, title: string, blocks: Block[]): Block[] {
  return blocks.length > 0 ? [heading(level, title), ...blocks] : [];
}

export function textOf(cell: Cell): string {
  if (typeof cell === 'string') return cell;
  if (typeof cell === 'number') return formatNumber(cell);
  return 'table' in cell ? cell.table : `${cell.place.file}:${cell.place.line}`;
}

/** Whether each column holds numbers, which are set to the right. */
export function numericColumns(head: string[], rows: Cell[][]): boolean[] {
  return head.map((_, at) => rows.every((row) => /^\d[\d,.]*$/.test(textOf(row[at]))));
}

/** "a, b, c and 4 more". */
export function someOf(names: readonly string[], most: number): string {
  const rest = names.length - most;
  return rest > 0 ? `${names.slice(0, most).join(', ')} and ${formatNumber(rest)} more` : names.join(', ');
}
