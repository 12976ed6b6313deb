import { mayRunQuery } from '../database/calls';
import { spellingsOf } from '../syntax/aliases';
import type { Source } from '../syntax/source';
import type { Expression, Pattern, Shape } from './ast';
import { PROPERTIES } from './members';

/** False only if the file lacks a word or an operator that every match must have, so that it need not be parsed. */
export function mayMatch(query: Pattern, source: Source): boolean {
  const { text, grammar } = source;
  const isNamedKind = (kind: string): boolean =>
    grammar.typesByKind.has(kind) || grammar.opaqueSupertypes.has(kind);
  const pattern = ({ alternatives, condition }: Pattern): boolean =>
    alternatives.some(shape) && (!condition || holds(condition));

  const shape = (wanted: Shape): boolean => {
    if (wanted.type !== 'kind') return wanted.type === 'regex' || text.includes(wanted.text);
    const spellings = wanted.isList || isNamedKind(wanted.name) ? [] : spellingsOf(wanted.name);
    if (spellings.length > 0 && !spellings.some((spelling) => text.includes(spelling.split(' ')[0])))
      return false;
    // Properties, and assembled SQL, give texts that are not in the file.
    if (wanted.name === 'SqlStatement') return true;
    return wanted.constraints.every(
      ({ key, pattern: inner }) => PROPERTIES.has(String(key)) || pattern(inner),
    );
  };

  const holds = (condition: Expression): boolean => {
    if (condition.type === 'and') return condition.operands.every(holds);
    if (condition.type === 'or') return condition.operands.some(holds);
    const last = condition.type === 'chain' ? condition.steps.at(-1) : undefined;
    if (last?.type === 'property' && last.name === 'runs_query') return mayRunQuery(source);
    if (condition.type === 'is') return !isFieldOfNode(condition.operand) || pattern(condition.pattern);
    if (condition.type !== 'compare' || condition.operator !== '==') return true;
    const { left, right } = condition;
    return (
      right.type !== 'literal' ||
      typeof right.value !== 'string' ||
      !isFieldOfNode(left) ||
      text.includes(right.value)
    );
  };

  return pattern(query);
}

/** Whether it gives a node of the syntax tree, or the text of one. */
function isFieldOfNode(expression: Expression): boolean {
  if (expression.type !== 'chain') return false;
  const names = expression.steps.map((step) => (step.type === 'index' ? 'children' : step.name));
  const isField = (name: string): boolean => !PROPERTIES.has(name);
  return (
    expression.steps.some((step) => step.type === 'property' && isField(step.name)) &&
    names.every((name) => isField(name) || /^(?:text|parent|children)$/.test(name))
  );
}
