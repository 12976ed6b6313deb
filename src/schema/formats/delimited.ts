import { CsvError, parse } from 'csv-parse';
import type { Pacer } from '../../common/pacer';
import type { SchemaBuilder } from '../builder';
import { errorAt, type SourceFile } from '../sourceFile';
import { addRows, type Field, fieldNamed, type Row } from './columnRows';
import { normalKey } from './json';

const DELIMITERS = [',', ';', '\t', '|'];
const MOST_TITLE_LINES = 20;
const CHUNK_CHARACTERS = 1 << 15;
/** What psql, mysql, sqlcmd and SQL*Plus print around their rows. */
const DECORATION = /^[\s+=|,;-]*$|^\(?\d+ rows?\b/;
const LIST_HEADER = /^(?:tables?|views?|names?|tablenames?|objectname|tablesin.*)$/;
const LISTED_NAME = /^[\p{L}\p{N}_#$@[][^,;|\t=<>{}:!?*]{0,127}$/u;

interface Header {
  line: number;
  offset: number;
  delimiter: string;
  fields: (Field | undefined)[];
}

/** Reads a CSV or TSV export, or else a plain list of names. Returns the format's name. */
export async function readDelimited(
  source: SourceFile,
  builder: SchemaBuilder,
  pacer: Pacer,
): Promise<string> {
  const header = findHeader(source.text);
  if (!header) {
    await addRows(listedNames(source), builder, pacer);
    return 'list of names';
  }
  const rows = await readRows(source, header, pacer);
  // Among rows of columns, one that names none is a total or a note.
  await addRows(
    rows.some(({ column }) => column) ? rows.filter(({ column }) => column) : rows,
    builder,
    pacer,
  );
  return header.delimiter === '\t' ? 'TSV export' : 'CSV export';
}

function* linesOf(text: string): Generator<{ text: string; offset: number; line: number }> {
  let line = 0;
  for (const match of text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g))
    yield { text: match[1], offset: match.index, line: ++line };
}

/** The first line with a table's name among its headers. Titles may stand above it. */
function findHeader(text: string): Header | undefined {
  for (const { text: headers, offset, line } of linesOf(text)) {
    if (line > MOST_TITLE_LINES) break;
    for (const delimiter of DELIMITERS) {
      const fields = headers.split(delimiter).map((header) => fieldNamed(normalKey(header)));
      if (fields.includes('table') && fields.filter(Boolean).length > 1)
        return { line, offset, delimiter, fields };
    }
  }
  return undefined;
}

async function readRows(source: SourceFile, header: Header, pacer: Pacer): Promise<Row[]> {
  const text = source.text.slice(header.offset).replace(/\r\n?/g, '\n');
  const rows: Row[] = [];
  const parser = parse({
    delimiter: header.delimiter,
    relax_column_count: true,
    relax_quotes: true,
    ltrim: header.delimiter !== '\t',
    raw: true,
    on_record: (parsed, { lines }) => {
      const { record, raw } = parsed as unknown as { record: string[]; raw: string };
      const isHeader = record.every((cell, at) => fieldNamed(normalKey(cell)) === header.fields[at]);
      if (!isHeader && !DECORATION.test(raw))
        rows.push(toRow(record, raw, header.fields, source.file, header.line + lines - 1));
      return null;
    },
  });
  const ended = new Promise((resolve) => parser.on('error', resolve).on('end', resolve).resume());
  for (let at = 0; at < text.length && !parser.errored; at += CHUNK_CHARACTERS) {
    const end = at + CHUNK_CHARACTERS;
    parser.write(
      text.slice(at - (isLowSurrogate(text, at) ? 1 : 0), end - (isLowSurrogate(text, end) ? 1 : 0)),
    );
    if (pacer.due) await pacer.pause();
  }
  parser.end();
  const error = await ended;
  if (!(error instanceof CsvError)) return rows;
  const line = (rows.at(-1)?.table?.place?.line ?? header.line) + 1;
  throw errorAt(
    { file: source.file, line },
    error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote is not closed' : error.message,
  );
}

function isLowSurrogate(text: string, at: number): boolean {
  return (text.charCodeAt(at) & 0xfc00) === 0xdc00;
}

function toRow(record: string[], raw: string, fields: Header['fields'], file: string, line: number): Row {
  const row: Row = {};
  let offset = 0;
  record.forEach((cell, at) => {
    const text = cell
      .trim()
      .replace(/^"(.*)"$/, '$1')
      .trim();
    const start = Math.max(offset, raw.indexOf(text, offset));
    offset = start + text.length;
    const field = fields[at];
    if (field && text) row[field] ??= { text, place: { file, line, column: start + 1 } };
  });
  return row;
}

/** One name a line, perhaps under a header. `dbo.orders` has an owner; `No. Series` has none. */
function* listedNames(source: SourceFile): Generator<Row> {
  let isFirst = true;
  for (const { text, offset, line } of linesOf(source.text)) {
    const written = text.replace(/(?<![\s,;|])[\s,;|]+$/, '').replace(/^[\s|]+/, '');
    if (DECORATION.test(written) || /^(?:#(?:\s|$)|--|\/\/)/.test(written)) continue;
    const isHeader = isFirst && LIST_HEADER.test(normalKey(written));
    isFirst = false;
    if (isHeader) continue;
    const unquoted = written
      .slice(0, 300)
      .replace(/["`]|^'|'$|(?<=^|\.)\[(?=.*\]$)|(?<=^\[.*)\](?=\.|$)/g, '')
      .trim();
    if (written.length > 300 || !LISTED_NAME.test(unquoted)) {
      throw errorAt(
        { file: source.file, line },
        `"${written.slice(0, 60)}" is not a table's name, and no line above it is a header with TABLE_NAME and COLUMN_NAME`,
      );
    }
    const [, owner, name = unquoted] = /^([\p{L}\w$#]+)\.([\p{L}_][\p{L}\w$#]*)$/u.exec(unquoted) ?? [];
    const place = source.placeAt(offset + Math.max(0, text.lastIndexOf(name)));
    yield { table: { text: name, place }, owner: owner ? { text: owner } : undefined };
  }
}
