/** Business Central tables and table extensions. Only declarations are matched; code is passed over. */
import type { Pacer } from '../../common/pacer';
import type { SchemaBuilder } from '../builder';
import type { DraftTable } from '../draftTable';
import type { SourceFile } from '../sourceFile';

const NAME = String.raw`"[^"\r\n]+"|[A-Za-z_\u00c0-\uffff][\w\u00c0-\uffff]*`;
const NAMES = new RegExp(NAME, 'g');
const PATH = String.raw`(?:${NAME})(?:\s*\.\s*(?:${NAME}))*`;
const DECLARATION = new RegExp(
  [
    String.raw`//.*|/\*[^]*?(?:\*/|$)|'[^'\r\n]*'|"[^"\r\n]*"`,
    String.raw`\btable\s+\d+\s+(?<table>${NAME})`,
    String.raw`\btableextension\s+\d+\s+(?:${NAME})\s+extends\s+(?<extended>${PATH})`,
    String.raw`\bfield\s*\(\s*\d+\s*;\s*(?<field>${NAME})\s*;(?<type>(?:"[^"\r\n]*"|[^)"\r\n]){1,200})\)`,
    String.raw`\bmodify\s*\(\s*(?<modified>${NAME})\s*\)(?=\s*\{)`,
    String.raw`\bkey\s*\(\s*(?<key>${NAME})\s*;(?<keyFields>(?:"[^"\r\n]*"|[^)"]){1,2000})\)`,
    String.raw`\bTableRelation\s*=(?<relation>(?:"[^"\r\n]*"|'[^'\r\n]*'|[^;"']){1,20000})`,
    String.raw`\b(?<unique>Unique\s*=\s*true)`,
    String.raw`\b(?<code>procedure\s)`,
  ].join('|'),
  'gi',
);
const RELATION_PART = new RegExp(String.raw`//.*|#.*|'[^'\r\n]*'|[()]|${PATH}`, 'g');
const NEXT_OBJECT = /^[ \t]*table(?:extension)?\s+\d/gim;

/** Reads the tables of one file. Their relations are gathered, to be added once every table is known. */
export function readAl(source: SourceFile, builder: SchemaBuilder, relations: Relation[]): void {
  const { text } = source;
  let table: DraftTable | undefined;
  let isExtension = false;
  let hasKey = false;
  let column = '';
  const placeOf = (match: RegExpExecArray, name: string): ReturnType<SourceFile['placeAt']> =>
    source.placeAt(
      match.index + match[0].indexOf(name, match[0].search(/[\d;]/)) + (name[0] === '"' ? 1 : 0),
    );
  DECLARATION.lastIndex = 0;
  for (let match; (match = DECLARATION.exec(text));) {
    if (match[0][0] === '"' || match[0][0] === "'" || match[0][0] === '/') continue;
    const found: Partial<Record<string, string>> = match.groups ?? {};
    if (found.table ?? found.extended) {
      const written = found.table ?? namesIn(found.extended).at(-1) ?? '';
      [isExtension, hasKey] = [!found.table, false];
      table = builder.define({ name: unquoted(written) }, 'table');
      if (found.table || !table.definedAt) {
        table.definedAt = placeOf(match, written);
        // The table that an extension extends may be in an app that is not here.
        table.isExtension = isExtension;
      }
    } else if (!table) continue;
    else if (found.field) {
      column = unquoted(found.field);
      table.addColumn({ name: column, type: found.type?.trim(), definedAt: placeOf(match, found.field) });
      if (!isExtension && table.primaryKey.length === 0) table.primaryKey = [column];
    } else if (found.modified) column = unquoted(found.modified);
    else if (found.key) {
      const columns = namesIn(found.keyFields);
      if (isExtension || hasKey) table.addIndex({ name: unquoted(found.key), columns, unique: false });
      else table.primaryKey = columns;
      hasKey = true;
    } else if (found.relation) {
      for (const path of relationTargets(found.relation)) relations.push({ table, column, path });
    } else if (found.unique) Object.assign(table.indexes.at(-1) ?? {}, { unique: true });
    else if (found.code) {
      NEXT_OBJECT.lastIndex = match.index;
      DECLARATION.lastIndex = NEXT_OBJECT.exec(text)?.index ?? text.length;
    }
  }
}

export interface Relation {
  table: DraftTable;
  column: string;
  /** `[namespace.]Table[.Field]`, in parts. */
  path: string[];
}

/** A relation that names no field refers to the first field of the primary key. */
export async function addRelations(
  relations: readonly Relation[],
  builder: SchemaBuilder,
  pacer: Pacer,
): Promise<void> {
  for (const { table, column, path } of relations) {
    if (pacer.due) await pacer.pause();
    const [last, before] = path.toReversed();
    const holder = before ? builder.find({ name: before }) : undefined;
    const namesField = holder && (holder.column(last) || !builder.find({ name: last }));
    const target = namesField
      ? holder
      : path.length === 2 && !holder
        ? undefined
        : builder.find({ name: last });
    const referenced = namesField ? last : target?.primaryKey[0];
    // Every table has system fields, such as SystemId, that it does not declare.
    if (namesField && /^System/.test(last)) holder.addColumn({ name: last });
    if (target && referenced)
      builder.addForeignKey(table, { columns: [column], target, references: [referenced] });
    else if (!table.referencingColumns.includes(column)) table.referencingColumns.push(column);
  }
}

/** Each target of `if (…) A where(…) else B.Field`. */
function relationTargets(relation: string): string[][] {
  const targets: string[][] = [];
  let depth = 0;
  for (const [part] of relation.matchAll(RELATION_PART)) {
    if (part === '(' || part === ')') depth += part === '(' ? 1 : -1;
    else if (depth === 0 && !/^(?:[/#']|(?:if|else|where)$)/i.test(part)) targets.push(namesIn(part));
  }
  return targets;
}

function namesIn(text = ''): string[] {
  return (text.match(NAMES) ?? []).map(unquoted);
}

function unquoted(name: string): string {
  return name[0] === '"' ? name.slice(1, -1) : name;
}
