import { mayRunQuery } from '../database/calls';
import { firstWordsOfOperator } from '../syntax/aliases';
import type { SyntaxNode } from '../syntax/node';
import type { Source } from '../syntax/source';
import type { Expression, Pattern, Shape } from './ast';
import { PROPERTIES } from './members';

const MAX_SEARCHED_NODE_CHARACTERS = 1000;

/** Rules out files and nodes by their text alone, when they lack a word or an operator that every match must have. */
export class Prefilter {
  constructor(
    private readonly query: Pattern,
    private readonly source: Source,
  ) {}

  /** If not, the file need not be parsed. */
  admitsFile(): boolean {
    return this.mayMatch(this.query, this.source.text, true);
  }

  /** If not, the node's parts need not be read. Long nodes nest, so searching them all would be quadratic. */
  admitsNode(node: SyntaxNode): boolean {
    return (
      node.end - node.start > MAX_SEARCHED_NODE_CHARACTERS || this.mayMatch(this.query, node.text, false)
    );
  }

  /** A condition may look outside its node, so it tells something only of the whole file. */
  private mayMatch({ alternatives, condition }: Pattern, text: string, isWholeFile: boolean): boolean {
    if (!alternatives.some((shape) => this.mayFit(shape, text, isWholeFile))) return false;
    return !condition || !isWholeFile || this.mayHold(condition);
  }

  private mayFit(shape: Shape, text: string, isWholeFile: boolean): boolean {
    if (shape.type !== 'kind') return shape.type === 'regex' || text.includes(shape.text);
    const { typesByKind, opaqueSupertypes } = this.source.grammar;
    const mayBeOperator = !shape.isList && !typesByKind.has(shape.name) && !opaqueSupertypes.has(shape.name);
    const words = mayBeOperator ? firstWordsOfOperator(shape.name) : undefined;
    if (words && !words.some((word) => text.includes(word))) return false;
    // Properties give texts that are not in the node.
    return shape.constraints.every(
      ({ key, pattern }) => PROPERTIES.has(String(key)) || this.mayMatch(pattern, text, isWholeFile),
    );
  }

  private mayHold(condition: Expression): boolean {
    const { text } = this.source;
    switch (condition.type) {
      case 'and':
        return condition.operands.every((operand) => this.mayHold(operand));
      case 'or':
        return condition.operands.some((operand) => this.mayHold(operand));
      case 'is':
        return !isFieldOfNode(condition.operand) || this.mayMatch(condition.pattern, text, true);
      case 'chain': {
        const last = condition.steps.at(-1);
        return last?.type !== 'property' || last.name !== 'runs_query' || mayRunQuery(this.source);
      }
      case 'compare': {
        const { operator, left, right } = condition;
        const wanted = operator === '==' && right.type === 'literal' && isFieldOfNode(left) && right.value;
        return typeof wanted !== 'string' || text.includes(wanted);
      }
      default:
        return true;
    }
  }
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
