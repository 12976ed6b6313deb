/** A warning that is wrong costs more than one that is not given, so these are the reasons to keep quiet. */
import { distance } from 'fastest-levenshtein';
import type { Schema } from '../common/schemaModel';
import type { FileNotes } from '../scan/facts';
import type { UnknownName } from './analysis';

export interface Knowledge {
  schema: Schema;
  /** In lower case: the tables that the code creates for itself. */
  created: ReadonlySet<string>;
  missingCount: number;
}

/** Statements there were written for the schema of their day. */
const HISTORY = /(?:^|\/)[\w.-]*(?:migrat|upgrade|delta)[\w.-]*(?:\/|$)/i;
const PARTIAL_SCHEMA = { missing: 10, share: 0.02 };
const MAX_TYPOS = 2;

export function unknownNamesIn(
  file: string,
  notes: FileNotes | undefined,
  knowledge: Knowledge,
): UnknownName[] {
  const { schema, created, missingCount } = knowledge;
  if (!notes || schema.sources.length === 0 || schema.warnings.length > 0 || HISTORY.test(file)) return [];
  const { missingTables = [], missingColumns = [], createdTables = [] } = notes;
  const own = new Set(createdTables.map((name) => name.toLowerCase()));
  const createsUnknownTable = createdTables.some((name) => !/^[\p{L}#]/u.test(name));
  // A schema that lacks many tables is only a part of the database, often the part without its views.
  const isPartial =
    missingCount >= Math.max(PARTIAL_SCHEMA.missing, schema.tables.length * PARTIAL_SCHEMA.share);
  const isTypo = (name: string): boolean =>
    schema.tables.some(({ bareName }) => distance(bareName.toLowerCase(), name) <= MAX_TYPOS);
  const isWrong = (name: string): boolean =>
    !created.has(name) && !own.has(name) && (!(isPartial || createsUnknownTable) || isTypo(name));
  return [
    ...missingTables
      .filter(({ name, isCertain }) => isCertain && isWrong(name.toLowerCase()))
      .map(({ line, column, length, name }) => ({ file, line, column, length, name })),
    ...missingColumns.map(({ table, ...spot }) => ({ file, ...spot, tableName: schema.tables[table].name })),
  ];
}
