import { didYouMean } from '../suggestion';
import { type Expression, type Name, type Pattern, QueryError, type Step } from './ast';
import { DEPTH_ARGUMENTS, METHODS, PROPERTIES, TRAVERSALS } from './members';

/** The kinds and members that a query names. Only grammars can say whether they exist. */
export interface UsedNames {
  kinds: Name[];
  /** Properties, and fields whether after a dot or in a pattern, and methods. */
  members: Name[];
}

export interface Vocabulary {
  kinds: readonly string[];
  fields: readonly string[];
}

export const MEMBER_NAMES = [...PROPERTIES.keys(), ...METHODS.keys(), ...TRAVERSALS.keys()];

/** Checks bindings and calls, and lists the names that are left to check. Throws `QueryError`. */
export function usedNames(query: Pattern): UsedNames {
  const checker = new Checker();
  checker.pattern(query);
  return checker;
}

/** The first name that the vocabulary lacks, as an error. */
export function unknownName(used: UsedNames, { kinds, fields }: Vocabulary): QueryError | undefined {
  const members = [...fields, ...MEMBER_NAMES];
  const kind = used.kinds.find(({ name }) => !kinds.includes(name));
  const member = used.members.find(({ name }) => !members.includes(name));
  if (kind && (!member || kind.at < member.at)) return unknown('node kind', kind, kinds);
  return member && unknown('field or property', member, members);
}

function unknown(what: string, { name, at }: Name, valid: Iterable<string>): QueryError {
  return new QueryError(`Unknown ${what} "${name}".${didYouMean(name, valid)}`, at);
}

class Checker implements UsedNames {
  readonly kinds: Name[] = [];
  readonly members: Name[] = [];
  private readonly inScope = new Set<string>();
  private readonly bindingOrder: string[] = [];

  pattern({ binding, alternatives, condition }: Pattern): void {
    if (binding && !this.inScope.has(binding)) {
      this.inScope.add(binding);
      this.bindingOrder.push(binding);
    }
    for (const shape of alternatives) {
      if (shape.type !== 'kind') continue;
      if (shape.name !== '_') this.kinds.push(shape);
      for (const { key, at, pattern } of shape.constraints) {
        if (typeof key === 'string') this.member({ name: key, at });
        this.pattern(pattern);
      }
    }
    if (condition) this.expression(condition);
  }

  private expression(expression: Expression): void {
    switch (expression.type) {
      case 'name':
        if (this.inScope.has(expression.name)) return;
        if (/^[A-Z]/.test(expression.name)) return void this.kinds.push(expression);
        if (this.inScope.size > 0) throw unknown('name', expression, this.inScope);
        throw new QueryError(
          `Unknown name "${expression.name}". Bind it, as in ${expression.name}@Kind.`,
          expression.at,
        );
      case 'chain':
        this.expression(expression.start);
        return expression.steps.forEach((step) => this.step(step));
      case 'not':
        return this.expression(expression.operand);
      case 'and':
      case 'or':
        return expression.operands.forEach((operand) => this.expression(operand));
      case 'compare':
        this.expression(expression.left);
        return this.expression(expression.right);
      case 'is':
      case 'quantifier': {
        this.expression(expression.operand);
        const outer = this.bindingOrder.length;
        this.pattern(expression.pattern);
        for (const name of this.bindingOrder.splice(outer)) this.inScope.delete(name);
      }
    }
  }

  private member(member: Name): void {
    if (METHODS.has(member.name) || TRAVERSALS.has(member.name))
      throw new QueryError(`"${member.name}" is a method: write ${member.name}().`, member.at);
    this.members.push(member);
  }

  private step(step: Step): void {
    if (step.type === 'index') return this.expression(step.index);
    if (step.type === 'property') return this.member(step);
    const method = METHODS.get(step.name);
    if (PROPERTIES.has(step.name))
      throw new QueryError(`"${step.name}" is a property: leave out the brackets.`, step.at);
    if (!method && !TRAVERSALS.has(step.name))
      throw unknown('method', step, [...METHODS.keys(), ...TRAVERSALS.keys()]);
    for (const { name, at, value } of step.arguments) {
      if (!method && !DEPTH_ARGUMENTS.includes(name ?? ''))
        throw new QueryError(`${step.name}() takes ${DEPTH_ARGUMENTS.join(', ')}, as in (depth = 2).`, at);
      this.expression(value);
    }
    if (!method) return;
    const first = step.arguments[0]?.value;
    const isRegex = first?.type === 'literal' && first.value instanceof RegExp;
    if (step.arguments.length !== (method.takes ? 1 : 0) || isRegex !== (step.name === 'matches'))
      throw new QueryError(`${step.name}() takes ${method.takes ?? 'no arguments'}.`, step.at);
  }
}
