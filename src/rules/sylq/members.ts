/** What may follow a dot. */
import { isInLoop, runsQuery } from '../database/calls';
import { sqlWithin, SqlStatementNode, tablesWithin } from '../database/nodes';
import { isSafeValue } from '../database/values';
import { SyntaxNode } from '../syntax/node';

/** `undefined` is what `.` makes of `null` or of a value of the wrong type: neither true nor false. */
export type Value = SyntaxNode | string | number | boolean | RegExp | null | undefined | readonly Value[];

interface Method {
  takes?: string;
  run: (target: Value, argument: Value) => Value;
}

export const DEPTH_ARGUMENTS = ['depth', 'min_depth', 'max_depth'];

/** The names that cannot be answered without an analysis of the folder. */
export const NEEDS_TABLES = [
  'tables',
  'reads',
  'writes',
  'inserts',
  'updates',
  'deletes',
  'runs_query',
  'TableReference',
];

export const PROPERTIES = new Map<string, (target: Value) => Value>([
  ['text', textOf],
  ['length', (target) => (typeof target === 'string' ? target : itemsOf(target))?.length],
  ['children', itemsOf],
  ['kind', ofNode((node) => node.kind)],
  ['parent', ofNode((node) => node.parent)],
  ['previous_sibling', ofNode((node) => node.sibling(-1))],
  ['next_sibling', ofNode((node) => node.sibling(1))],
  ['comment', ofNode((node) => node.commentBefore)],
  ['file', ofNode((node) => node.source.file)],
  ['tables', ofNode((node) => tablesWithin(node))],
  ['reads', ofNode((node) => tablesWithin(node, ['read']))],
  ['writes', ofNode((node) => tablesWithin(node, ['insert', 'update', 'delete']))],
  ['inserts', ofNode((node) => tablesWithin(node, ['insert']))],
  ['updates', ofNode((node) => tablesWithin(node, ['update']))],
  ['deletes', ofNode((node) => tablesWithin(node, ['delete']))],
  ['sql', ofNode(sqlWithin)],
  ['in_loop', ofNode(isInLoop)],
  ['runs_query', ofNode(runsQuery)],
  ['is_safe', ofNode(isSafeValue)],
  ['verb', ofStatement('verb')],
  ['lacks_where', ofStatement('lacksWhere')],
  ['selects_star', ofStatement('selectsStar')],
]);

export const METHODS = new Map<string, Method>([
  ['matches', { takes: 'one regular expression, in backticks', run: matches }],
  ['contains', { takes: 'one text or node', run: contains }],
  ['to_int', { run: toInteger }],
]);

/** Each gives the nodes at a distance from `min` to `max`, the nearest first; descendants in the text's order. */
export const TRAVERSALS = new Map<string, (node: SyntaxNode, min: number, max: number) => SyntaxNode[]>([
  ['parents', following((node) => node.parent)],
  ['previous_siblings', following((node) => node.sibling(-1))],
  ['next_siblings', following((node) => node.sibling(1))],
  ['descendants', (node, min, max) => node.descendants(min, max)],
  [
    'siblings',
    (node, min, max) => [
      ...following((from) => from.sibling(-1))(node, min, max).reverse(),
      ...following((from) => from.sibling(1))(node, min, max),
    ],
  ],
]);

export function isList(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}

/** A node stands for the list of its children. */
export function itemsOf(value: Value): readonly Value[] | undefined {
  return value instanceof SyntaxNode ? value.children : isList(value) ? value : undefined;
}

/** A list of one node stands for that node. */
export function nodeOf(value: Value): SyntaxNode | undefined {
  const only = isList(value) && value.length === 1 ? value[0] : value;
  return only instanceof SyntaxNode ? only : undefined;
}

export function textOf(value: Value): string | undefined {
  return typeof value === 'string' ? value : nodeOf(value)?.text;
}

function ofNode(read: (node: SyntaxNode) => Value): (target: Value) => Value {
  return (target) => {
    const node = nodeOf(target);
    return node && read(node);
  };
}

function ofStatement(key: 'verb' | 'lacksWhere' | 'selectsStar'): (target: Value) => Value {
  return ofNode((node) => (node instanceof SqlStatementNode ? node.statement[key] : null));
}

function following(
  next: (node: SyntaxNode) => SyntaxNode | null,
): (start: SyntaxNode, min: number, max: number) => SyntaxNode[] {
  return (start, min, max) => {
    const nodes: SyntaxNode[] = [];
    for (let node = next(start), distance = 1; node && distance <= max; node = next(node), distance++) {
      if (distance >= min) nodes.push(node);
    }
    return nodes;
  };
}

function matches(target: Value, regex: Value): Value {
  if (isList(target)) return target.some((item) => matches(item, regex));
  const text = textOf(target);
  return text === undefined ? undefined : (regex as RegExp).test(text);
}

/** In a list of tables, case does not count, and a name may leave out its owner. */
function contains(target: Value, wanted: Value): Value {
  const text = textOf(wanted);
  if (text === undefined) return undefined;
  if (!isList(target)) return textOf(target)?.includes(text);
  return target.some((item) =>
    typeof item === 'string'
      ? `.${item.toLowerCase()}`.endsWith(`.${text.toLowerCase()}`)
      : textOf(item) === text,
  );
}

function toInteger(target: Value): Value {
  const digits = textOf(target)?.replaceAll('_', '') ?? '';
  return /^(?:[-+]?\d+|0[xob][\da-f]+)$/i.test(digits) && !isNaN(Number(digits)) ? Number(digits) : undefined;
}
