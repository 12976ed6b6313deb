import { isName, type Token } from './tokens';

export interface QualifiedName {
  name: Token;
  /** The part before the name: a table's owner, a column's table, a routine's package. */
  qualifier?: Token;
  /** The part before that. */
  outer?: Token;
}

const END: Token = { kind: 'end', start: 0, end: 0, text: '', key: '', startsLine: true };

export class Cursor {
  /** The token at `index`, its key, and whether it is past the last. The grammar reads these at every step. */
  token = END;
  key = '';
  atEnd = true;
  private position = 0;

  constructor(readonly tokens: readonly Token[]) {
    this.index = 0;
  }

  get index(): number {
    return this.position;
  }

  set index(position: number) {
    this.position = position;
    this.atEnd = position >= this.tokens.length;
    this.token = this.atEnd ? END : this.tokens[position];
    this.key = this.token.key;
  }

  peek(ahead: number): Token {
    const at = this.position + ahead;
    return at >= 0 && at < this.tokens.length ? this.tokens[at] : END;
  }

  next(): Token {
    const { token } = this;
    if (!this.atEnd) this.index = this.position + 1;
    return token;
  }

  /** Passes the keys, if they all come next. */
  accept(...keys: string[]): boolean {
    if (this.key !== keys[0]) return false;
    for (let ahead = 1; ahead < keys.length; ahead++) if (this.peek(ahead).key !== keys[ahead]) return false;
    this.index += keys.length;
    return true;
  }

  skipAll(keys: ReadonlySet<string>): void {
    while (keys.has(this.key)) this.index++;
  }

  /** Passes a bracketed group, if one comes next. */
  skipBrackets(): void {
    if (this.key !== '(') return;
    let depth = 0;
    do {
      const { key } = this.next();
      depth += key === '(' ? 1 : key === ')' ? -1 : 0;
    } while (depth > 0 && !this.atEnd && this.token.key !== ';');
  }

  /** Reads `a`, `a.b`, `a.b.c` or `a..c`, where the last part may be `*`. */
  qualifiedName(): QualifiedName {
    let result: QualifiedName = { name: this.next() };
    while (this.key === '.') {
      const gap = this.peek(1).key === '.' ? 2 : 1;
      const part = this.peek(gap);
      if (!isName(part) && part.key !== '*') break;
      this.index += gap + 1;
      result = { name: part, qualifier: gap === 1 ? result.name : undefined, outer: result.qualifier };
    }
    return result;
  }

  /** Reads `(a, b)`, keeping the last part of each name. */
  nameList(): Token[] {
    const start = this.index;
    this.skipBrackets();
    const inside = this.tokens.slice(start, this.index);
    return inside.filter((token, at) => isName(token) && inside[at + 1]?.key !== '.');
  }
}
