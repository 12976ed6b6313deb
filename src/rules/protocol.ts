/** What passes between the engine and its workers. */
import type { Reference } from '../usage/analysis';
import type { Language } from './languages';

export type TableUse = Pick<
  Reference,
  'tableName' | 'operations' | 'evidence' | 'line' | 'column' | 'length'
>;

export interface Query {
  text: string;
  languages: readonly Language[];
  /** Set for a rule, whose matches a comment may suppress. */
  ruleId?: string;
}

export interface SourceInput {
  /** Relative to the root, with forward slashes. */
  file: string;
  language: Language;
  /** By default it is read from the disk. */
  text?: string;
  tableUses?: TableUse[];
}

export interface Reading {
  root: string;
  fallbackEncoding?: string;
}

/** The end is just after the last character. */
export interface Match {
  /** An index into the queries. */
  query: number;
  file: string;
  kind: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
  /** The line on which it starts, or of a long line the part around its start, which is then at `excerptColumn`. */
  excerpt: string;
  excerptColumn: number;
}

export type Verdict =
  { needsTables: boolean; error?: undefined } | { error: { message: string; at: number } };

export type Area = Pick<Match, 'line' | 'column' | 'endLine' | 'endColumn'> & { kind?: string };

export interface Operations {
  check(query: Query): Verdict;
  /** Kinds, fields, properties, methods and keywords. */
  words(languages: readonly Language[]): string[];
  /** A query that is undefined was stopped. */
  run(job: Reading & { queries: (Query | undefined)[]; sources: SourceInput[] }): {
    matches: Match[];
    skipped: { file: string; reason: string }[];
  };
  /** The node of that kind and area; without a kind, the statement around the area. */
  show(
    job: Reading & { source: SourceInput; area: Area },
  ): { code: string; tree: string } | { failure: string };
}

export type Request = {
  [Name in keyof Operations]: { name: Name; input: Parameters<Operations[Name]>[0] };
}[keyof Operations];

/** The cells of the shared memory in which a worker says what it is doing. */
export const STATUS = { step: 0, source: 1, query: 2, cells: 3 };
/** In the `query` cell while the time is the file's doing. */
export const READING = -1;
