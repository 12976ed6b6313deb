import { stringify } from 'csv-stringify/sync';
import { appendTo } from '../common/collections';
import { compareText } from '../common/text';
import type { Analysis } from '../usage/analysis';
import { crudLetters } from './crudLetters';

/** Spreadsheets in many locales split at semicolons, which would start a new cell inside a name. */
const CSV_OPTIONS = { escape_formulas: true, quoted_match: /[;\t\r]/ };

/** The CRUD matrix, a line at a time. Files are the rows, since a spreadsheet has far more rows than columns. */
export function* crudCsv(analysis: Analysis): Generator<string> {
  const tables = analysis.schema.tables.map(({ name }) => name).sort(compareText);
  const cellsByFile = new Map<string, { column: number; letters: string }[]>();
  tables.forEach((table, column) => {
    for (const usage of analysis.usageOf(table).files)
      if (usage.usageCount > 0) appendTo(cellsByFile, usage.file, { column, letters: crudLetters([usage]) });
  });
  yield `${['File', ...tables].map(field).join(',')}\r\n`;
  for (const [file, cells] of [...cellsByFile].sort(([a], [b]) => compareText(a, b))) {
    const row = new Array<string>(tables.length).fill('');
    for (const { column, letters } of cells) row[column] = letters;
    yield `${field(file)},${row.join(',')}\r\n`;
  }
}

/** Only names need escaping, and a large matrix has millions of other cells. */
function field(name: string): string {
  return stringify([[name]], { ...CSV_OPTIONS, eof: false });
}
