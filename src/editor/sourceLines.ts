import fs from 'node:fs/promises';
import { getOrCreate } from '../common/collections';
import { decode } from '../common/decode';
import { LineMap } from '../common/lines';
import type { Place } from '../common/schemaModel';
import { checkedUri } from './places';
import type { AnalysedFolder } from './services';

const LARGEST_FILE_BYTES = 16 << 20;
const REMEMBERED_FILES = 32;

type LineReader = (line: number) => string | undefined;

const readersByAnalysis = new WeakMap<object, Map<string, Promise<LineReader>>>();

/** The saved text of a place's line. Undefined when the file is gone, too large or not ours to read. */
export async function lineAt(folder: AnalysedFolder, { file, line }: Place): Promise<string | undefined> {
  return (await linesOf(folder, file))(line);
}

export function linesOf(folder: AnalysedFolder, file: string): Promise<LineReader> {
  const readers = readersByAnalysis.get(folder.analysis) ?? new Map<string, Promise<LineReader>>();
  readersByAnalysis.set(folder.analysis, readers);
  const reader = getOrCreate(readers, file, () => readLines(folder, file).catch(() => () => undefined));
  if (readers.size > REMEMBERED_FILES) readers.delete(readers.keys().next().value as string);
  return reader;
}

async function readLines(folder: AnalysedFolder, file: string): Promise<LineReader> {
  const { fsPath } = await checkedUri(folder, file);
  if ((await fs.stat(fsPath)).size > LARGEST_FILE_BYTES) return () => undefined;
  const text = decode(await fs.readFile(fsPath), folder.settings) ?? '';
  const lines = new LineMap(text);
  return (line) =>
    lines.startOf(line) === undefined ? undefined : text.slice(lines.startOf(line), lines.startOf(line + 1));
}
