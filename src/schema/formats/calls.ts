/**
 * Reads the calls of a schema DSL in Ruby, PHP, JavaScript, Python or Prisma, and nothing else of the language.
 * Code is taken as a sequence of chains such as `table.string('a').unique()`. Brackets of any kind hold such a
 * sequence, in which `key: value`, `key => value` and `key = value` are options. Operators are dropped.
 */

import type { Pacer } from '../../common/pacer';

export interface Term {
  kind: 'text' | 'name' | 'group';
  /** A string or a Ruby symbol without its marks, or a name or number. */
  text: string;
  /** The offset of the text. */
  start: number;
  startsLine: boolean;
  /** The arguments of a call, or what a group holds. */
  items: Chain[];
  options: ReadonlyMap<string, Chain>;
}

/** `a.b(1).c` as its three terms. Never empty. */
export type Chain = Term[];

export type CallSyntax = 'ruby' | 'python' | 'php' | 'script';

interface Lexeme extends Pick<Term, 'text' | 'start' | 'startsLine'> {
  kind: 'text' | 'name' | 'mark';
}

const SLASH_COMMENT = String.raw`//.*|/\*[^]*?(?:\*/|(?![^]))`;
const SKIPPED: Record<CallSyntax, string> = {
  ruby: String.raw`#.*|^=begin[^]*?(?:^=end|(?![^]))|<<[~-]["']?(?<tag>[A-Z_]+)[^]*?(?:^[ \t]*\k<tag>$|(?![^]))`,
  python: String.raw`#.*|(?<tag>"""|''')[^]*?(?:\k<tag>|(?![^]))`,
  php: String.raw`#.*|${SLASH_COMMENT}|<<<["']?(?<tag>\w+)[^]*?(?:^[ \t]*\k<tag>\b|(?![^]))`,
  script: SLASH_COMMENT,
};
const LEXEME = String.raw`(?<text>"(?:[^"\\\r\n]|\\.){0,2000}"|'(?:[^'\\\r\n]|\\.){0,2000}'|\x60[^\x60]*\x60?)|(?<name>[@$]{0,2}[\p{L}\w]+)|%[iwIW](?=[[(])|=>|->|::|\S`;
const LINKS = new Set(['.', '->', '::']);
const OPTION_MARKS = new Set([':', '=>', '=']);
const NO_OPTIONS = new Map<string, Chain>();
const MOST_DEPTH = 100;

export async function readCalls(text: string, syntax: CallSyntax, pacer: Pacer): Promise<Chain[]> {
  return new CallParser(await lex(text, syntax, pacer), syntax).file(pacer);
}

/** The text of a string argument. Undefined if the program computes it. */
export function textOf(chain: Chain | undefined): string | undefined {
  return chain?.length === 1 && chain[0].kind === 'text' && !/[#$]\{/.test(chain[0].text)
    ? chain[0].text
    : undefined;
}

/** The strings of a list, or one string as a list. */
export function textsOf(chain: Chain | undefined): string[] {
  return (chain?.[0].kind === 'group' ? chain[0].items : [chain]).flatMap((item) => textOf(item) ?? []);
}

/** The last word of an option's value: `true`, `false`, `uuid`. */
export function optionOf(term: Term | undefined, key: string): string | undefined {
  return term?.options.get(key)?.at(-1)?.text;
}

/** Every chain at any depth, in the order of the text. `enters` says whether to look inside one. */
export function* chainsWithin(
  chains: readonly Chain[],
  enters: (chain: Chain) => boolean = () => true,
): Generator<Chain> {
  for (const chain of chains) {
    yield chain;
    if (!enters(chain)) continue;
    for (const term of chain) yield* chainsWithin(contentsOf(term), enters);
  }
}

export function contentsOf(term: Term): Chain[] {
  return term.options.size > 0
    ? [...term.items, ...term.options.values()].sort((a, b) => a[0].start - b[0].start)
    : term.items;
}

async function lex(text: string, syntax: CallSyntax, pacer: Pacer): Promise<Lexeme[]> {
  const symbol = syntax === 'ruby' ? String.raw`(?<![\w:"']):(?<symbol>[\p{L}\w]+|"\w+")|` : '';
  const pattern = new RegExp(`(?<skipped>${SKIPPED[syntax]})|${symbol}${LEXEME}`, 'gmu');
  const lexemes: Lexeme[] = [];
  let end = 0;
  let isWordList = false;
  for (const { 0: written, index, groups = {} } of text.matchAll(pattern)) {
    if (lexemes.length % 256 === 0 && pacer.due) await pacer.pause();
    if (groups.skipped) continue;
    const startsLine = end === 0 || /[\r\n]/.test(text.slice(end, index));
    end = index + written.length;
    isWordList =
      syntax === 'ruby' && (/^%\w/.test(written) || (isWordList && written !== ']' && written !== ')'));
    if (/^%\w/.test(written)) continue;
    const inside = groups.text?.slice(1, -1) ?? groups.symbol?.replaceAll('"', '');
    const kind = inside !== undefined || (isWordList && groups.name) ? 'text' : groups.name ? 'name' : 'mark';
    lexemes.push({
      kind,
      text: inside ?? written,
      start: index + (inside === undefined ? 0 : 1),
      startsLine,
    });
  }
  return lexemes;
}

class CallParser {
  private at = 0;

  constructor(
    private readonly lexemes: Lexeme[],
    private readonly syntax: CallSyntax,
  ) {}

  async file(pacer: Pacer): Promise<Chain[]> {
    const file = this.term('group');
    while (this.at < this.lexemes.length) {
      if (this.isAtCloser()) this.at++;
      else this.item(file, 0);
      if (pacer.due) await pacer.pause();
    }
    return file.items;
  }

  /** Reads up to the bracket that closes the group, or to the end. */
  private group(depth: number, term: Term): void {
    while (this.at < this.lexemes.length && !this.isAtCloser()) this.item(term, depth);
    this.at++;
  }

  private item(holder: Term, depth: number): void {
    const chain = this.chain(depth);
    const isKey = chain?.length === 1 && chain[0].kind !== 'group' && chain[0].items.length === 0;
    const isOption = isKey && OPTION_MARKS.has(this.mark()) && depth > 0;
    if (isOption) this.at++;
    const value = isOption && !this.isAtCloser() ? this.chain(depth) : undefined;
    if (chain && value && !holder.options.has(chain[0].text)) {
      const options = holder.options === NO_OPTIONS ? new Map() : (holder.options as Map<string, Chain>);
      holder.options = options.set(chain[0].text, value);
    } else if (chain) holder.items.push(value ?? chain);
  }

  private chain(depth: number): Chain | undefined {
    const chain: Chain = [];
    do {
      const lexeme = this.lexemes[this.at];
      if (!lexeme || this.isAtCloser()) break;
      const opensGroup = this.isMark('(', '[', '{') && depth < MOST_DEPTH;
      const term = this.term(lexeme.kind === 'mark' ? 'group' : lexeme.kind);
      this.at++;
      if (lexeme.kind === 'mark' && !opensGroup) break;
      if (opensGroup) this.group(depth + 1, term);
      else if (lexeme.kind === 'name' && depth < MOST_DEPTH) this.arguments(term, depth + 1);
      chain.push(term);
    } while (LINKS.has(this.mark()) && ++this.at);
    return chain.length > 0 ? chain : undefined;
  }

  private arguments(call: Term, depth: number): void {
    const next = this.lexemes[this.at];
    if (!next || next.startsLine) return;
    if (this.isMark('(')) {
      this.at++;
      this.group(depth, call);
    } else if (this.syntax === 'ruby' && this.opensBareArguments(call, next)) {
      do this.item(call, depth);
      while (this.isMark(',') && ++this.at);
    }
  }

  /** Ruby's `t.string "name", null: false`. */
  private opensBareArguments(call: Term, next: Lexeme): boolean {
    if (/^(?:do|if|unless|def|end|else|true|false|nil|\d+)$/.test(call.text)) return false;
    return next.kind === 'name'
      ? !/^(?:do|if|unless|end)$/.test(next.text)
      : next.kind === 'text' || next.text === '[';
  }

  private term(kind: Term['kind']): Term {
    const { text = '', start = 0, startsLine = true } = this.lexemes[this.at] ?? {};
    return { kind, text, start, startsLine, items: [], options: NO_OPTIONS };
  }

  private mark(): string {
    const lexeme = this.lexemes[this.at];
    return lexeme?.kind === 'mark' ? lexeme.text : '';
  }

  private isAtCloser(): boolean {
    return this.isMark(')', ']', '}');
  }

  private isMark(...marks: string[]): boolean {
    return marks.includes(this.mark());
  }
}
