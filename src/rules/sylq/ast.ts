/** The syntax of a query. Every `at` is an offset in the query's text. */

export interface Name {
  name: string;
  at: number;
}

export interface Pattern {
  binding?: string;
  alternatives: Shape[];
  condition?: Expression;
}

export type Shape =
  /** `name` is a kind, or `_` for any. */
  | (Name & { type: 'kind'; isList: boolean; constraints: Constraint[] })
  | { type: 'text'; text: string }
  | { type: 'regex'; regex: RegExp };

export interface Constraint {
  /** A field, or the index of a child. */
  key: string | number;
  at: number;
  pattern: Pattern;
}

export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';

export type Expression =
  | { type: 'literal'; value: string | number | boolean | RegExp | null }
  | (Name & { type: 'name' })
  | { type: 'chain'; start: Expression; steps: Step[] }
  | { type: 'not'; operand: Expression }
  | { type: 'and' | 'or'; operands: Expression[] }
  | { type: 'compare'; operator: Comparison; left: Expression; right: Expression }
  | { type: 'is'; operand: Expression; pattern: Pattern }
  | { type: 'quantifier'; quantifier: 'any' | 'all' | 'no'; operand: Expression; pattern: Pattern };

/** `isOptional` holds from a `?.` to the end of its chain. */
export type Step = { isOptional: boolean } & (
  | (Name & { type: 'property' })
  | (Name & { type: 'method'; arguments: Argument[] })
  | { type: 'index'; index: Expression }
);

export interface Argument {
  name?: string;
  at: number;
  value: Expression;
}

export class QueryError extends Error {
  constructor(
    message: string,
    readonly at: number,
  ) {
    super(message);
  }
}
