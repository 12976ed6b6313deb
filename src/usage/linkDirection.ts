import type { Table } from '../common/schemaModel';

interface Side {
  table: Table;
  column: string;
}

const KEY_NAMES = /^(?:id|no|code|key|uuid|guid|pk)$/;
const KEY_ENDING = /(?:id|no|code|key|num|number|uuid)$/;

/** How much `side` looks like the key that `other` refers to: by uniqueness first, then by naming. 0 for not at all. */
export function keyRank(side: Side, other: Side): number {
  const { primaryKey, indexes, foreignKeys, referencingColumns, bareName } = side.table;
  const isWhole = (columns: string[]): boolean => columns.length === 1 && columns[0] === side.column;
  const isUnique = isWhole(primaryKey) || indexes.some(({ unique, columns }) => unique && isWhole(columns));
  const refers =
    referencingColumns?.includes(side.column) || foreignKeys.some(({ columns }) => isWhole(columns));
  const column = letters(side.column);
  const table = singular(letters(bareName));
  const namesTable = (name: string): boolean => {
    const subject = singular(name.replace(KEY_ENDING, ''));
    return (
      subject.length > 2 && KEY_ENDING.test(name) && (table.endsWith(subject) || subject.endsWith(table))
    );
  };
  const isNamedAsKey =
    KEY_NAMES.test(column) ||
    (namesTable(column) &&
      (isUnique || singular(column.replace(KEY_ENDING, '')) === table || primaryKey.length === 0));
  const rank = (isUnique ? 8 : 0) + (isNamedAsKey ? 4 : 0);
  return rank === 0 ? 0 : rank + (refers ? 0 : 2) + (namesTable(letters(other.column)) ? 1 : 0);
}

function letters(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

function singular(name: string): string {
  return name.replace(/ies$/, 'y').replace(/(?<=ss|x|ch|sh)es$|(?<!s)s$/, '');
}
