/**
 * Matches patterns against nodes. A condition has three outcomes: true, false, and undefined where it asks something
 * of a value that is not there. Negation leaves undefined as it is, and only true makes a match.
 */
import { SyntaxNode } from '../syntax/node';
import type { Comparison, Constraint, Expression, Pattern, Shape, Step } from './ast';
import { isList, itemsOf, METHODS, nodeOf, PROPERTIES, textOf, TRAVERSALS, type Value } from './members';

interface Bindings {
  name: string;
  value: Value;
  outer?: Bindings;
}

const NO_BINDINGS: Bindings = { name: '', value: null };

export function isMatch(query: Pattern, node: SyntaxNode): boolean {
  return match(query, node, NO_BINDINGS) !== undefined;
}

/** The bindings after a match, or undefined for none. A list matches the pattern of a node if one of its items does. */
function match(pattern: Pattern, value: Value, outer: Bindings): Bindings | undefined {
  if (value === null || value === undefined) return undefined;
  for (const shape of pattern.alternatives) {
    for (const subject of isList(value) && !takesList(shape) ? value : [value]) {
      const own = pattern.binding ? { name: pattern.binding, value: subject, outer } : outer;
      const bindings = matchShape(shape, subject, own);
      if (bindings && (!pattern.condition || truthOf(evaluate(pattern.condition, bindings)))) return bindings;
    }
  }
  return undefined;
}

function takesList(shape: Shape): boolean {
  if (shape.type !== 'kind') return false;
  return (
    shape.isList || (shape.name === '_' && shape.constraints.every(({ key }) => typeof key === 'number'))
  );
}

function matchShape(shape: Shape, value: Value, outer: Bindings): Bindings | undefined {
  if (!fits(shape, value)) return undefined;
  let bindings: Bindings | undefined = outer;
  for (const constraint of shape.type === 'kind' ? shape.constraints : []) {
    bindings = match(constraint.pattern, constrainedPart(value, constraint), bindings);
    if (!bindings) break;
  }
  return bindings;
}

function fits(shape: Shape, value: Value): boolean {
  if (shape.type === 'text') return textOf(value) === shape.text;
  if (shape.type === 'regex') return METHODS.get('matches')?.run(value, shape.regex) === true;
  const hasKind = (item: Value): boolean =>
    shape.name === '_' || (item instanceof SyntaxNode && item.is(shape.name));
  if (!shape.isList) return hasKind(value);
  if (isList(value)) return value.every(hasKind);
  return (
    value instanceof SyntaxNode && value.isList && value.children.length > 0 && value.children.every(hasKind)
  );
}

function constrainedPart(value: Value, { key, pattern }: Constraint): Value {
  if (typeof key === 'number') return itemsOf(value)?.at(key);
  const part = nodeOf(value)?.field(key) ?? PROPERTIES.get(key)?.(value);
  const expectsStatement = (shape: Shape): boolean =>
    shape.type === 'kind' &&
    (shape.name === 'ExpressionStatement' ||
      (shape.name === '_' && typeof shape.constraints[0]?.key === 'number'));
  return part instanceof SyntaxNode && pattern.alternatives.some(expectsStatement)
    ? part.asStatement()
    : part;
}

function evaluate(expression: Expression, bindings: Bindings): Value {
  switch (expression.type) {
    case 'literal':
      return expression.value;
    case 'name':
      return lookUp(expression.name, bindings);
    case 'chain':
      return expression.steps.reduce(
        (value, step) => take(step, value, bindings),
        evaluate(expression.start, bindings),
      );
    case 'not': {
      const truth = truthOf(evaluate(expression.operand, bindings));
      return truth === undefined ? undefined : !truth;
    }
    case 'and':
    case 'or':
      return decide(expression.operands, expression.type === 'or', bindings);
    case 'compare':
      return compare(
        expression.operator,
        evaluate(expression.left, bindings),
        evaluate(expression.right, bindings),
      );
    case 'is': {
      const value = evaluate(expression.operand, bindings);
      return value === undefined ? undefined : match(expression.pattern, value, bindings) !== undefined;
    }
    case 'quantifier': {
      const value = evaluate(expression.operand, bindings);
      const items = value === null ? [] : itemsOf(value);
      const isItemMatch = (item: Value): boolean => match(expression.pattern, item, bindings) !== undefined;
      if (expression.quantifier === 'all') return items?.every(isItemMatch);
      return items && items.some(isItemMatch) === (expression.quantifier === 'any');
    }
  }
}

/** A name that is not bound is a kind, or was bound by an alternative that did not match. */
function lookUp(name: string, bindings: Bindings): Value {
  for (let link: Bindings | undefined = bindings; link; link = link.outer)
    if (link.name === name) return link.value;
  return /^[A-Z]/.test(name) ? name : null;
}

function decide(operands: Expression[], decisive: boolean, bindings: Bindings): boolean | undefined {
  let outcome: boolean | undefined = !decisive;
  for (const operand of operands) {
    const truth = truthOf(evaluate(operand, bindings));
    if (truth === decisive) return decisive;
    if (truth === undefined) outcome = undefined;
  }
  return outcome;
}

function truthOf(value: Value): boolean | undefined {
  return value === undefined ? undefined : isList(value) ? value.length > 0 : Boolean(value);
}

function take(step: Step, target: Value, bindings: Bindings): Value {
  if (target === null || target === undefined) return step.isOptional ? target : undefined;
  if (step.type === 'index') {
    const index = evaluate(step.index, bindings);
    const items = itemsOf(target);
    return items && typeof index === 'number' ? (items.at(index) ?? null) : undefined;
  }
  if (step.type === 'property') {
    const property = PROPERTIES.get(step.name);
    return property ? property(target) : nodeOf(target)?.field(step.name);
  }
  const values = new Map(step.arguments.map(({ name, value }) => [name, evaluate(value, bindings)]));
  const traverse = TRAVERSALS.get(step.name);
  if (!traverse) return METHODS.get(step.name)?.run(target, [...values.values()][0]);
  const node = nodeOf(target);
  const limit = (name: string, otherwise: number): number =>
    Number(values.get('depth') ?? values.get(name) ?? otherwise);
  return node && traverse(node, limit('min_depth', 1), limit('max_depth', Infinity));
}

function compare(operator: Comparison, left: Value, right: Value): boolean | undefined {
  if (left === undefined || right === undefined) return undefined;
  if (operator === '==' || operator === '!=') return areEqual(left, right) === (operator === '==');
  const [a, b] =
    typeof left === 'number' && typeof right === 'number' ? [left, right] : [textOf(left), textOf(right)];
  if (a === undefined || b === undefined) return undefined;
  return operator === '<' ? a < b : operator === '<=' ? a <= b : operator === '>' ? a > b : a >= b;
}

/** A node equals itself and its text. An empty list equals null, as a field that is absent does. */
function areEqual(left: Value, right: Value): boolean {
  if (left === right) return true;
  if (typeof left === 'string' || typeof right === 'string') return textOf(left) === textOf(right);
  if (left === null || right === null) return isList(left ?? right) && itemsOf(left ?? right)?.length === 0;
  if (isList(left) && isList(right))
    return left.length === right.length && left.every((item, at) => areEqual(item, right[at]));
  return nodeOf(left) !== undefined && nodeOf(left) === nodeOf(right);
}
