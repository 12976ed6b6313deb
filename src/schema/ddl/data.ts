const COPY_END = /[\r\n]\\\.(?=[\r\n]|$)/g;
const ENDS_VALUE = /[ \t]*(?:,|\)(?!'))/y;
const [QUOTE, DOUBLE_QUOTE, BACKSLASH, OPEN, CLOSE, COMMA, SEMICOLON, SPACE, DASH] = [...`'"\\(),; -`].map(
  (character) => character.charCodeAt(0),
);

/** Passes over the rows after `VALUES` or `COPY … FROM stdin`. It can stop anywhere, and go on in the next window. */
export class DataSkipper {
  /** Whether `\'` continues a string. Unknown unless the dump's header names its tool. */
  backslashEscapes?: boolean;
  private mode?: 'rows' | 'copy';
  private depth = 0;
  private openQuote = 0;
  private hasEscapedQuote = false;

  get isInData(): boolean {
    return this.mode !== undefined;
  }

  noteDialect(text: string): void {
    const tool = /^-- (MySQL|MariaDB|phpMyAdmin SQL|PostgreSQL database) dump/im.exec(
      text.slice(0, 500),
    )?.[1];
    if (tool) this.backslashEscapes ??= !tool.startsWith('Postgre');
  }

  beginCopy(): void {
    this.mode = 'copy';
  }

  beginRows(): void {
    this.mode = 'rows';
    this.depth = 0;
    this.hasEscapedQuote = false;
  }

  /** Returns where the data ends, or where to go on if it reaches `limit`. */
  skip(text: string, start: number, limit: number): number {
    if (!this.mode) return start;
    if (this.mode === 'rows') return this.skipRows(text, start, limit);
    COPY_END.lastIndex = start;
    if (!COPY_END.test(text)) return Math.max(start, limit);
    this.mode = undefined;
    return COPY_END.lastIndex;
  }

  private skipRows(text: string, start: number, limit: number): number {
    let { depth, openQuote } = this;
    let at = start;
    for (; at < limit; at++) {
      const code = text.charCodeAt(at);
      if (openQuote) {
        if (code === openQuote) openQuote = 0;
        else if (code === BACKSLASH && this.escapesNext(text, at)) at++;
      } else if (code === OPEN) depth++;
      else if (code === CLOSE) depth--;
      else if (
        code === SEMICOLON ||
        (depth <= 0 && code > SPACE && code !== COMMA) ||
        opensOddText(text, at, code)
      ) {
        this.mode = undefined;
        break;
      } else if (code === QUOTE || code === DOUBLE_QUOTE) openQuote = code;
    }
    this.depth = depth;
    this.openQuote = openQuote;
    return at;
  }

  private escapesNext(text: string, at: number): boolean {
    if (this.backslashEscapes !== undefined) return this.backslashEscapes;
    if (text.charCodeAt(at + 1) !== QUOTE) return true;
    ENDS_VALUE.lastIndex = at + 2;
    return (this.hasEscapedQuote ||= !ENDS_VALUE.test(text));
  }
}

/** Comments, dollar quotes and Oracle's `q'…'` may hold a lone quote. They are left to the tokenizer. */
function opensOddText(text: string, at: number, code: number): boolean {
  if (code === DASH) return text[at + 1] === '-';
  if (code === 47) return text[at + 1] === '*';
  return code === 36 || ((code | 32) === 113 && text[at + 1] === "'");
}
