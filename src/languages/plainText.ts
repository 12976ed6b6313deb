import { SqlText } from '../sql/sqlText';

const OPENING_LINE = /^([ \t]{0,80})(?:select|insert|update|delete|merge|with)\s/gim;

/** The blocks of a text that open like a statement. One runs until the indentation drops, or else to a blank line. */
export function textBlocks(text: string): SqlText[] {
  const blocks: SqlText[] = [];
  const opening = new RegExp(OPENING_LINE);
  for (let match = opening.exec(text); match; match = opening.exec(text)) {
    const indent = match[1].length;
    const closing =
      indent > 0 ? new RegExp(`^[ \\t]{0,${indent - 1}}\\S|$(?![^])`, 'gm') : /(?:\r\n|\n|\r(?!\n)){2}|$/g;
    closing.lastIndex = opening.lastIndex;
    opening.lastIndex = closing.exec(text)?.index ?? text.length;
    blocks.push(SqlText.of(text.slice(match.index, opening.lastIndex), match.index));
  }
  return blocks;
}
