/**
 * Works out the strings that host code builds, in one pass over its tokens and with no grammar: a chain is operands
 * joined by the language's concatenation; an operand is a literal, a name or brackets, followed by members, calls
 * and indexes. Branches are not followed, so all that is appended to a variable ends up in its one value. Whatever
 * is not a known string becomes a hole.
 */
import { MAX_NESTING } from '../../sql/factSink';
import type { Span } from '../../sql/sqlText';
import { type CodeToken, tokenizeCode } from '../codeTokens';
import { lex, type Literal } from '../lexer';
import type { SourceFile } from '../sourceFile';
import { type Argument, format, valueOfCall } from './calls';
import { readLoopHead } from './loops';
import {
  append,
  concatenate,
  hasText,
  hole,
  isName,
  oneOf,
  type Part,
  pinned,
  nameAt,
  unescape,
  type Value,
} from './value';
import { addTo, appends, type Setting, Variables } from './variables';

export interface Strings {
  /** Every string of the file. One that was copied into another comes before it. */
  values: Set<Value>;
  variables: Variables;
  isTooDeep: boolean;
}

/** An operand before its value is needed: it may yet be assigned to. */
interface Operand extends Span {
  value?: Value;
  path?: string[];
}

const ASSIGNS = new Set(['=', ':=']);
const COMPARES = new Set(['==', '!=', '<', '>', '<=', '>=', 'eq', 'ne', 'in']);
const ARITHMETIC = new Set(['*', '/', '-', '%']);
const PREFIXES = new Set(['-', '!', '&', '*', '@', '++', 'new', 'await']);
const BRANCHES = new Set(['?', 'else', '??', '||', 'or']);
const ENDS_EXPRESSION = new Set([';', ',', '{', '}', ')', ']']);
const KEYWORDS =
  /^(?:return|await|yield|new|New|if|else|elif|while|in|not|and|or|raise|throw|case|when|then|Then|const|var|let|my)$/;
const LINE_BREAKS = /^(?:vbCrLf|vbNewLine|vbLf|vbTab|PHP_EOL|NewLine|lineSeparator|EOL|endl)$/;
const MAX_HOLE_DEPTH = 8;

export function evaluateStrings(file: SourceFile): Strings {
  const strings: Strings = { values: new Set(), variables: new Variables(), isTooDeep: false };
  const { functionOf, classOf, classNames } = file.outline;
  const settingAt = (index: number): Setting => ({
    function: functionOf[index],
    owner: classNames[classOf[index]],
  });
  new Evaluator(file, file.tokens, strings, settingAt, 0).readList(file.tokens.length);
  return strings;
}

class Evaluator {
  private index = 0;
  private depth = 0;
  /** Inside brackets of a call or list, a line break ends nothing. */
  private isBracketed = false;
  private readonly members: string[];

  constructor(
    private readonly file: SourceFile,
    private readonly tokens: CodeToken[],
    private readonly strings: Strings,
    private readonly settingAt: (index: number) => Setting,
    private readonly holeDepth: number,
  ) {
    this.members = ['->', '::', '?.', ...(file.language.concatenation.includes('.') ? [] : ['.'])];
  }

  /** Reads expressions up to `end`. Those between the commas of this level are returned. */
  readList(end: number): Argument[] {
    const items: Argument[] = [];
    const { tokens, isBracketed } = this;
    let blockEnd = -1;
    while (this.index < end) {
      const token = tokens[this.index];
      this.isBracketed = isBracketed && this.index > blockEnd;
      if (ENDS_EXPRESSION.has(token.text)) {
        if (token.text === '{') blockEnd = Math.max(blockEnd, token.partner);
        this.index++;
        continue;
      }
      const separator = this.textAt(1);
      const isNamed = this.isBracketed && token.kind === 'word' && (separator === '=' || separator === ':');
      if (isNamed) this.index += 2;
      const value = this.readExpression(end);
      if (this.isBracketed) items.push({ value, name: isNamed ? token.text : undefined });
    }
    this.isBracketed = isBracketed;
    return items;
  }

  private textAt(ahead: number): string | undefined {
    return this.tokens[this.index + ahead]?.text;
  }

  private readExpression(end: number): Value {
    const { tokens } = this;
    const start = this.index;
    let values: Value[] = [];
    let last: Value | undefined;
    let branches = false;
    while (
      this.index < end &&
      !ENDS_EXPRESSION.has(tokens[this.index].text) &&
      (this.index === start || !this.endsLine())
    ) {
      const token = tokens[this.index];
      if (token.text === 'for' || token.text === 'foreach' || token.text === 'For') this.readLoop(end);
      else if (startsOperand(token)) {
        const before = this.textAt(-1) ?? '';
        const isAlone = token.startsLine && !this.isBracketed && this.index === start;
        last = this.readChain(end);
        if (
          before === 'raise' ||
          before === 'die' ||
          (isAlone && token.literal && this.file.language.id === 'python')
        )
          last.isMessage = true;
        if (!COMPARES.has(before) && !COMPARES.has(this.textAt(0) ?? '') && (last.items || hasText(last)))
          values.push(last);
      } else {
        if (token.text === '?') values = [];
        branches ||= BRANCHES.has(token.text);
        this.index++;
      }
    }
    if (branches && values.length > 0) return this.keep(oneOf(values));
    const span = { start: tokens[start]?.start ?? 0, end: tokens[this.index - 1]?.end ?? 0 };
    return values.at(-1) ?? (last && !branches ? last : { parts: [hole(span)] });
  }

  private endsLine(): boolean {
    const token = this.tokens[this.index];
    if (!token.startsLine || this.isBracketed || this.file.language.needsSemicolons) return false;
    const previous = this.tokens[this.index - 1];
    const continues =
      previous.kind === 'symbol' &&
      !ENDS_EXPRESSION.has(previous.text) &&
      previous.text !== ':' &&
      previous.text !== '>';
    return !continues && !/^[.+?:&]/.test(token.text);
  }

  private readLoop(end: number): void {
    const setting = this.settingAt(this.index);
    const head = readLoopHead(this.tokens, this.index++, end);
    if (!head) return;
    this.index = head.listStart;
    const list = this.nested(head.listEnd, true)[0]?.value;
    const names = list?.items?.filter(isName) ?? [];
    const unknown = { parts: [{ kind: 'hole', ...head.span } satisfies Part] };
    if (!list?.items && list?.parts[0]?.kind === 'hole' && list.parts[0].path)
      Object.assign(unknown.parts[0], { path: list.parts[0].path, owner: setting.owner });
    this.strings.variables.set([head.variable], setting, names.length > 0 ? oneOf(names) : unknown);
  }

  private readChain(end: number): Value {
    const { language } = this.file;
    const first = this.readOperand(end);
    const assigned = first.path && !first.value ? this.readAssignment(first.path, first, end) : undefined;
    if (assigned) return assigned;
    let value = this.valueOf(first);
    let chain: Value | undefined;
    while (this.index < end && !this.endsLine()) {
      const token = this.tokens[this.index];
      const follows =
        this.tokens[this.index - 1].kind === 'string' || (language.id === 'c' && hasText(chain ?? value));
      const isAdjacent =
        language.joinsAdjacent &&
        follows &&
        (token.kind === 'string' || (language.id === 'c' && /^[A-Z_]+$/.test(token.text)));
      const isFormat = token.text === '%' && hasText(chain ?? value);
      const isArithmetic = chain !== undefined && ARITHMETIC.has(token.text);
      if (!isAdjacent && !isFormat && !isArithmetic && !language.concatenation.includes(token.text)) break;
      if (!isAdjacent) this.index++;
      if (isFormat && this.textAt(0) === '{') return this.keep(format(chain ?? value, []));
      this.skipPrefixes(end);
      if (this.index >= end || !startsOperand(this.tokens[this.index])) break;
      const next = this.valueOf(this.readOperand(end, isAdjacent ? (chain ?? value) : undefined));
      if (isAdjacent || isFormat) {
        value = isFormat ? this.keep(format(chain ?? value, [{ value: next }])) : next;
        chain = undefined;
      } else append((chain ??= concatenate([value])), next);
    }
    return chain ? this.keep(chain) : value;
  }

  /** Passes casts and unary operators: `(int) $id`, `-offset`, `new Date()`. */
  private skipPrefixes(end: number): void {
    while (this.index < end) {
      const after = this.tokens[this.index + 3];
      const isCast =
        this.textAt(0) === '(' &&
        this.textAt(2) === ')' &&
        after &&
        !after.startsLine &&
        startsOperand(after);
      if (!isCast && !PREFIXES.has(this.textAt(0) ?? '')) return;
      this.index += isCast ? 3 : 1;
    }
  }

  private readAssignment(path: string[], span: Span, end: number): Value | undefined {
    const { variables } = this.strings;
    const setting = this.settingAt(this.index - 1);
    const typeLength = this.typeLength();
    const addsItem = this.textAt(0) === '[' && this.textAt(2) === '=';
    const operator = this.textAt(addsItem ? 2 : typeLength) ?? '';
    const isKey =
      operator === ':' &&
      setting.function === 0 &&
      this.tokens[this.index + 1]?.kind === 'string' &&
      /^[{,]$/.test(this.textAt(-2) ?? '');
    const isMacro = this.textAt(-2) === 'define' && this.tokens[this.index]?.kind === 'string';
    const adds = addsItem || this.file.language.appending.includes(operator);
    if (
      (!adds && !isKey && !isMacro && !(ASSIGNS.has(operator) && this.textAt(typeLength + 1) !== '~')) ||
      this.isTooDeep()
    )
      return undefined;
    this.index += isMacro ? 0 : addsItem ? 3 : typeLength + 1;
    this.depth++;
    const opensList =
      this.textAt(0) === '{' && this.tokens[this.index + 1]?.kind === 'string' && this.textAt(2) === ',';
    const value = opensList ? this.readBrackets(end) : this.readExpression(end);
    this.depth--;
    if (adds) this.keep(variables.add(path, setting, value, addsItem ? 'push' : '', span));
    else {
      const [start] = value.parts;
      const isMissingSelf = start?.kind === 'hole' && start.path?.join() === path.join() && !hasText(value);
      if (!isMissingSelf) variables.set(path, setting, value);
    }
    return { parts: [hole(span)] };
  }

  /** How many tokens a type takes between a name and its `=`: `: string`, `As String`, `[]`. */
  private typeLength(): number {
    const first = this.textAt(0);
    if (first !== ':' && first !== 'As' && first !== 'string') return 0;
    for (let ahead = 1; ahead < 9 && !this.tokens[this.index + ahead]?.startsLine; ahead++) {
      const text = this.textAt(ahead) ?? ';';
      if (text === '=') return ahead;
      if (!/^(?:\w+|[&'<>[\]?])$/.test(text)) break;
    }
    return 0;
  }

  /** `before` is the string that an adjacent literal continues, so that a method after it applies to both. */
  private readOperand(end: number, before?: Value): Operand {
    const first = this.tokens[this.index];
    const setting = this.settingAt(this.index);
    const operand: Operand = { start: first.start, end: first.end };
    if (first.kind === 'symbol') operand.value = this.readBrackets(end);
    else {
      this.index++;
      if (first.literal) operand.value = this.readLiteral(first.literal, setting);
      else
        operand.path =
          this.textAt(-2) === '@' && this.file.language.id === 'ruby' ? ['@', first.text] : [first.text];
    }
    if (before) operand.value = this.keep(concatenate([before, this.valueOf(operand)]));
    if (before) operand.path = undefined;
    while (this.index < end) {
      const token = this.tokens[this.index];
      operand.end = this.tokens[this.index - 1].end;
      if (this.members.includes(token.text) && this.tokens[this.index + 1]?.kind === 'word') {
        if ((operand.path ??= []).length < 8) operand.path.push(this.tokens[this.index + 1].text);
        this.index += 2;
      } else if (token.text === '!' && this.textAt(1) === '(') this.index++;
      else if (token.startsLine) break;
      else if (token.text === '(' && operand.path) this.readCall(operand, setting, end);
      else if (token.text === '[' && !(this.textAt(1) === ']' && this.textAt(2) === '='))
        this.readIndex(operand, end);
      else break;
    }
    operand.end = this.tokens[Math.min(this.index, this.tokens.length) - 1].end;
    return operand;
  }

  private readCall(operand: Operand, setting: Setting, end: number): void {
    const { variables } = this.strings;
    const path = operand.path ?? [];
    const method = path[path.length - 1];
    const isDeclaration = /^(?:def|function|func|fn|fun|Sub|Function)$/.test(this.textAt(-2) ?? '');
    const args = this.readArguments(end);
    const span = { start: operand.start, end: this.tokens[Math.min(this.index, this.tokens.length) - 1].end };
    const holder = path.slice(0, -1);
    const known = operand.value ?? (holder.length > 0 ? variables.get(holder, setting) : undefined);
    const receiver = known && (known.items || hasText(known)) ? known : undefined;
    let value: Value | undefined;
    if (isDeclaration) {
      for (const { value: parameter, name } of args) {
        const declared =
          name ?? (parameter.parts[0]?.kind === 'hole' ? parameter.parts[0].path?.[0] : undefined);
        if (declared && setting.function !== 0) variables.set([declared], setting, { parts: [hole(span)] });
      }
    } else if (appends(method) && args.length > 0 && (operand.value || holder.length > 0)) {
      const addition = method === 'AppendFormat' ? format(args[0].value, args.slice(1)) : args[0].value;
      if (operand.value) addTo((value = operand.value), addition, method, span);
      else if (receiver || hasText(addition)) value = variables.add(holder, setting, addition, method, span);
    } else if (method === 'define' && args.length > 1 && args[0].value.parts[0]?.kind === 'text') {
      variables.set([args[0].value.parts[0].text], { function: 0, owner: '' }, args[1].value);
    } else value = valueOfCall({ path, receiver, args, span });
    operand.value = value ? this.keep(value) : { parts: [hole(span)] };
    operand.path = undefined;
  }

  /** `tables['users']` is a name with a prefix; any other element is unknown. */
  private readIndex(operand: Operand, end: number): void {
    const holdsTables = /tables$/i.test(operand.path?.at(-1) ?? '');
    const key = this.readArguments(end)[0]?.value;
    operand.value = { parts: [hole(operand), ...(holdsTables && key && isName(key) ? key.parts : [])] };
    operand.path = undefined;
  }

  private readBrackets(end: number): Value {
    const opener = this.tokens[this.index];
    const values = this.readArguments(end).map(({ value }) => value);
    const isGrouping = opener.text === '(' && values.length === 1 && this.textAt(-2) !== ',';
    return isGrouping ? values[0] : { parts: [hole(opener)], items: values };
  }

  private readArguments(end: number): Argument[] {
    const declaresGroup = this.file.language.id === 'go' && /^(?:const|var)$/.test(this.textAt(-1) ?? '');
    const closer = Math.min(this.tokens[this.index++].partner, end);
    const items = this.nested(closer, !declaresGroup);
    this.index = Math.max(this.index, Math.min(closer + 1, end));
    return items;
  }

  private nested(end: number, isBracketed: boolean): Argument[] {
    if (this.isTooDeep()) return [];
    const outer = this.isBracketed;
    this.isBracketed = isBracketed;
    this.depth++;
    const items = this.readList(end);
    this.depth--;
    this.isBracketed = outer;
    return items;
  }

  private isTooDeep(): boolean {
    if (this.depth < MAX_NESTING) return false;
    this.index = this.tokens.length;
    return (this.strings.isTooDeep = true);
  }

  private readLiteral(literal: Literal, setting: Setting): Value {
    const { text, language } = this.file;
    const value: Value = { parts: [] };
    let start = literal.body.start;
    for (const { expression, ...span } of literal.holes) {
      unescape(text, { start, end: span.start }, literal, value.parts);
      const tokens =
        this.holeDepth < MAX_HOLE_DEPTH
          ? tokenizeCode(text, lex(text, language, expression), expression)
          : [];
      const inner = new Evaluator(this.file, tokens, this.strings, () => setting, this.holeDepth + 1);
      inner.depth = this.depth;
      append(value, inner.nested(tokens.length, true)[0]?.value ?? { parts: [hole(span)] });
      start = span.end;
    }
    unescape(text, { start, end: literal.body.end }, literal, value.parts);
    return this.keep(value);
  }

  private valueOf(operand: Operand): Value {
    const { path, value } = operand;
    if (value && !path) return value;
    // A method called without brackets.
    if (value && path)
      return this.keep(
        valueOfCall({ path, receiver: value, args: [], span: operand }) ?? { parts: [hole(operand)] },
      );
    if (!path || /^\d/.test(path[0])) return { parts: [hole(operand)] };
    if (LINE_BREAKS.test(path[path.length - 1])) return { parts: [pinned('\n', operand)] };
    const setting = this.settingAt(Math.min(this.index, this.tokens.length) - 1);
    const known = this.strings.variables.get(path, setting);
    if (!known)
      return {
        parts: [{ kind: 'hole', start: operand.start, end: operand.end, path, owner: setting.owner }],
      };
    if (known.items) return known;
    if (isName(known) || !hasText(known))
      return { parts: nameAt(known.parts.slice(0, 4), path[path.length - 1], operand) };
    // A copy, so that what is done to this use is not done to the variable.
    return concatenate([known]);
  }

  private keep(value: Value): Value {
    this.strings.values.delete(value);
    this.strings.values.add(value);
    return value;
  }
}

function startsOperand({ kind, text }: CodeToken): boolean {
  return kind === 'string' || (kind === 'word' ? !KEYWORDS.test(text) : text === '(' || text === '[');
}
