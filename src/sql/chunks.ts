import { HOLE, type Token, Tokenizer } from './tokens';

export const MAX_STATEMENT_TOKENS = 2_000_000;
const CHUNK_TOKENS = 20_000;
const CLAUSE_WORDS = /^(?:SELECT|FROM|WHERE|AND|OR|JOIN|LEFT|INNER|ON|SET|VALUES|LIMIT|UNION|HAVING)$/;
const CLIENT_COMMENTS = new Set(['REM', 'REMARK', 'PROMPT']);
const LINE_END = /[\r\n]|$/g;
const COPY_DATA_END = /[\r\n]\\\.|$/g;

/**
 * Tokenizes a script a run of whole statements at a time, and drops its data as it goes: rows of literals after the
 * first, and what follows `COPY … FROM stdin`. So memory does not grow with a dump. A chunk of more than
 * MAX_STATEMENT_TOKENS is cut there.
 */
export function* chunksOf(text: string, start: number, end: number): Generator<Token[]> {
  const tokenizer = new Tokenizer(text, { start, end });
  const skipTo = (pattern: RegExp): void => {
    pattern.lastIndex = tokenizer.offset;
    tokenizer.offset = pattern.exec(text)?.index ?? end;
  };
  let chunk: Token[] = [];
  /** Where a row began that has held only literals so far. */
  let rowStart = -1;
  let copiesData = false;
  for (let token = tokenizer.next(); token.kind !== 'end'; token = tokenizer.next()) {
    const { key, kind } = token;
    if (kind === 'word') {
      if (
        token.startsLine &&
        CLIENT_COMMENTS.has(key) &&
        !/^\s*[,=.)]/.test(text.slice(token.end, token.end + 4))
      ) {
        skipTo(LINE_END);
        continue;
      }
      if (key !== 'NULL') rowStart = -1;
      if (key === 'STDIN') copiesData = true;
      if (key.length > 1 && key.includes(HOLE)) seeThroughHoles(token, text);
    } else if (kind === 'quoted') rowStart = -1;
    else if (key === '(')
      rowStart = chunk.at(-1)?.key === ',' && chunk.at(-2)?.key === ')' ? chunk.length - 1 : -1;
    chunk.push(token);
    if (key === ')' && rowStart >= 0) chunk.length = rowStart;
    if (key === ')' || key === ';') rowStart = -1;
    if (key === ';' && copiesData) skipTo(COPY_DATA_END);
    if (key === ';') copiesData = false;
    const endsStatement = key === ';' || (key === 'GO' && token.startsLine);
    if ((endsStatement && chunk.length > CHUNK_TOKENS) || chunk.length > MAX_STATEMENT_TOKENS) {
      yield chunk;
      chunk = [];
    }
  }
  yield chunk;
}

/** `${filter}WHERE` is a keyword after a hole; `${prefix}order` is a table, unless BY follows. */
function seeThroughHoles(token: Token, text: string): void {
  const word = token.key.replaceAll(HOLE, '');
  const isOrdering =
    (word === 'ORDER' || word === 'GROUP') && /^\s+BY\b/i.test(text.slice(token.end, token.end + 8));
  if (isOrdering || CLAUSE_WORDS.test(word)) token.key = word;
}
