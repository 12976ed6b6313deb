/** Tables that a program names for code which we cannot follow. They count as used, with no operation. */
import { NOT_FOUND } from '../sql/catalog';
import { HOLE } from '../sql/tokens';
import type { Literal } from './lexer';
import type { FileContext } from './sourceFile';

const SUFFIX = /^(?:%s|\$?\{\w*\})?(_[a-z]\w+)$/i;
const TABLE_GETTER =
  /table(?:_?name)?\((?:self)?\)[^;()]{0,40}return (?:(?:self::|static::)?([A-Z_]{3,60})\b)?/gi;
const OPENS_DECLARATION =
  /(?:[@[]\w*(?:Table|Storage)\w*|(?::|\bextends) \w*Table(?:\[\w+\])?)\((?:\w+(?:,| ?[=:]) ?)?$/;
const MAX_SEARCHES = 20;
const REACH = 60;

/**
 * Finds `table = name + "_current"`, where `name` comes by ways that we do not follow. Every table with that suffix
 * counts whose stem is a string of the same file, since calling it unused would be the worse mistake.
 */
export function reportSuffixedNames({ file, catalog, facts }: FileContext): void {
  const { text } = file;
  let suffixes = 0;
  for (const { body } of file.lexed.literals) {
    const isShort = body.end - body.start < REACH && '_%${'.includes(text[body.start]);
    const suffix = isShort ? SUFFIX.exec(text.slice(body.start, body.end))?.[1] : undefined;
    if (!suffix || !/table[^\r\n]*$/i.test(text.slice(Math.max(0, body.start - REACH), body.start))) continue;
    if (++suffixes > MAX_SEARCHES) return;
    catalog.tables.forEach(({ bareName }, table) => {
      const stem = bareName.endsWith(suffix) ? bareName.slice(0, -suffix.length) : '';
      if (stem && (text.includes(`"${stem}"`) || text.includes(`'${stem}'`)))
        facts.table(table, body, 'mapping', 0);
    });
  }
}

/** Finds `getTable() { return 'orders'; }` or `… return self::TABLE`, by which a subclass gives its base class a table. */
export function reportReturnedNames({ file, catalog, facts }: FileContext, literals: Literal[]): void {
  const { text } = file;
  const returned = [...text.matchAll(TABLE_GETTER)].slice(0, MAX_SEARCHES);
  for (const { start, body } of returned.length > 0 ? literals : []) {
    const constant = /(\w+) *= *$/.exec(text.slice(Math.max(0, start - REACH), start))?.[1];
    const isReturned = returned.some((getter) =>
      getter[1] ? getter[1] === constant : getter.index + getter[0].length === start,
    );
    const table = isReturned ? catalog.findTable(HOLE + text.slice(body.start, body.end)) : NOT_FOUND;
    if (table !== NOT_FOUND) facts.table(table, body, 'mapping', 0);
  }
}

/** Finds `@StorageName("orders")` and `object Orders : Table("orders")`, of frameworks that have no unit of their own. */
export function reportDeclaredNames({ file, catalog, facts }: FileContext, literals: Literal[]): void {
  const { text } = file;
  for (const { start, body } of literals) {
    const table =
      body.end - body.start < REACH ? catalog.findTable(text.slice(body.start, body.end)) : NOT_FOUND;
    if (table !== NOT_FOUND && OPENS_DECLARATION.test(text.slice(Math.max(0, start - REACH), start)))
      facts.table(table, body, 'mapping', 0);
  }
}
