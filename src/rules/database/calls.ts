/** Which calls go to the database, and which code runs many times, in any of the languages. */
import { CALL, FUNCTION, LOOP } from '../syntax/aliases';
import { SyntaxNode } from '../syntax/node';
import type { Source } from '../syntax/source';
import { holdsSql, referencesWithin, sqlWithin } from './nodes';

const MAX_CALLEE_CHARACTERS = 100;
/** Methods that only database drivers have. */
const DRIVER_METHOD =
  /\b(?:execute(?:Query|Update|Reader|NonQuery|Scalar)(?:Async)?|QueryRow(?:Context)?|(?:Query|Exec)Context|queryFor\w+|(?:mysqli?|pg|sqlsrv)_query\w*|find_by_sql|exec_query|(?:query|execute)Raw\w*)\b/i;
/** Methods that run SQL when they are given some. */
const MAY_RUN_SQL =
  /query|exec|sql|^(?:select|fetch|get_(?:results|row|var|col))|^(?:get|all|run|one|many|any|none|raw|update|insert|delete)$/i;
/** Methods of MyBatis mappers, Spring Data repositories and their like. */
const REPOSITORY_CALL =
  /(?:mapper|dao|repository)\s{0,80}(?:\.|->)(?:select|insert|update|delete|find|save|count|exists)[a-z]{0,200}\b/i;
const PREPARED_STATEMENT_CALL = /(?:stmt|statement|\bps|\bsth)(?:\.|->)(?:exec|execute|query|run|get|all)$/i;
const NAMED_AS_SQL = /^[$@\w.]{0,80}(?:sql\w{0,80}|stmt|statement)$/i;
const ASSIGNMENT =
  /^(?:assignment(?:_expression|_statement)?|variable_declarator|short_var_declaration|(?:const|var)_spec)$/;
/** Methods that call their function once for each item. */
const ITERATES =
  /^(?:for_?each\w*|each\w*|\w+_each|(?:flat_?|array_)?map|collect|filter|reduce|times|upto|loop|select|array_walk)$/i;
/** Methods that store their function and do not call it. */
const KEEPS_FOR_LATER = /^(?:push|append|add\w*|on|once|register\w*|subscribe|use|get|post|Handle\w*)$/i;
/** The parts of a loop that run once. */
const RUNS_ONCE = /^(?:init|initializer|initialize|right|value)$/;

/** False only if no call in the file can run a query. It needs no syntax tree. */
export function mayRunQuery(source: Source): boolean {
  const { text, tableUses } = source;
  return (
    tableUses.some(({ evidence }) => evidence === 'mapping') ||
    DRIVER_METHOD.test(text) ||
    REPOSITORY_CALL.test(text) ||
    holdsSql(source)
  );
}

export function runsQuery(node: SyntaxNode): boolean {
  const name = CALL.test(node.type) ? calledName(node) : '';
  if (!name) return false;
  if (
    DRIVER_METHOD.test(name) ||
    REPOSITORY_CALL.exec(calleeOf(node))?.[0].endsWith(name) ||
    usesMapping(node)
  )
    return true;
  const given = node.field('arguments');
  if (!(given instanceof SyntaxNode) || !MAY_RUN_SQL.test(name)) return false;
  if (sqlWithin(given).some((statement) => innermostCallOf(statement, MAY_RUN_SQL) === node)) return true;
  if (!holdsSql(node.source)) return false;
  if (PREPARED_STATEMENT_CALL.test(calleeOf(node))) return true;
  const isStatement = ({ type, text }: SyntaxNode): boolean =>
    type === 'heredoc_beginning' || NAMED_AS_SQL.test(text) || sqlVariablesOf(node.source).has(text);
  return name !== 'get' && given.children.some(isStatement);
}

const sqlVariables = new WeakMap<Source, Set<string>>();

/** The names of the variables and constants that are given a statement as it is, not the result of a call. */
function sqlVariablesOf(source: Source): Set<string> {
  const known = sqlVariables.get(source);
  if (known) return known;
  const names = new Set<string>();
  for (const statement of sqlWithin(source.root)) {
    let node: SyntaxNode | null = statement.parent;
    while (node && !ASSIGNMENT.test(node.type) && !CALL.test(node.type) && !node.holdsStatements)
      node = node.parent;
    if (node && ASSIGNMENT.test(node.type)) names.add(node.children[0].text);
  }
  sqlVariables.set(source, names);
  return names;
}

/** Whether it runs once for each turn of a loop in its function, or for each item of a `forEach` or its like. */
export function isInLoop(start: SyntaxNode): boolean {
  let runsOnce = false;
  for (let node = start, parent = node.parent; parent; node = parent, parent = node.parent) {
    if (LOOP.test(parent.type) && !runsOnce && !isLoopHead(node, parent)) return true;
    runsOnce = /^(?:for|range|for_in)_clause$/.test(parent.type) && isFirstHeadOfClause(node, parent);
    const isRubyBlock = node.fieldName === 'block' && parent.type === 'call';
    if (isRubyBlock && ITERATES.test(calledName(parent))) return true;
    if (!FUNCTION.test(node.type)) continue;
    const call = parent.type === 'argument' ? parent.parent?.parent : parent.parent;
    if (!call || !CALL.test(call.type) || KEEPS_FOR_LATER.test(calledName(call))) return false;
    if (ITERATES.test(calledName(call))) return true;
  }
  return false;
}

function isLoopHead(node: SyntaxNode, loop: SyntaxNode): boolean {
  if (loop.type === 'foreach_statement') return node !== loop.children.at(-1);
  return RUNS_ONCE.test(node.fieldName ?? '') || node.type === 'else_clause';
}

/** In a comprehension, only the first `for` is evaluated once. */
function isFirstHeadOfClause(node: SyntaxNode, clause: SyntaxNode): boolean {
  const isFirst = clause.parent?.children.find(({ type }) => type === clause.type) === clause;
  return isFirst && RUNS_ONCE.test(node.fieldName ?? '');
}

/** Whether it is the first call on a model or a query builder that stands for a table. */
function usesMapping(call: SyntaxNode): boolean {
  return referencesWithin(call).some(
    (reference) =>
      reference.use.evidence === 'mapping' &&
      reference.use.operations.length > 0 &&
      innermostCallOf(reference) === call,
  );
}

function innermostCallOf(start: SyntaxNode, named?: RegExp): SyntaxNode | undefined {
  for (let node = start.parent; node && !FUNCTION.test(node.type); node = node.parent) {
    if (CALL.test(node.type) && (!named || named.test(calledName(node)))) return node;
  }
  return undefined;
}

function calledName(call: SyntaxNode): string {
  return /\b(\w+)(?:<[^<>]*>)?$/.exec(calleeOf(call))?.[1] ?? '';
}

/** The end of what stands before the arguments. */
function calleeOf(call: SyntaxNode): string {
  const callee = call.field('name') ?? call.field('method') ?? call.field('function');
  if (!(callee instanceof SyntaxNode)) return '';
  return call.source.text.slice(Math.max(call.start, callee.end - MAX_CALLEE_CHARACTERS), callee.end);
}
