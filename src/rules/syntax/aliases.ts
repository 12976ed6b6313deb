/** What the grammars don't say of themselves, and the names that Sylver's rules use where today's grammars differ. */
import { appendTo } from '../../common/collections';

/** Each operator's kind, then its other names. */
const OPERATORS = new Map(
  Object.entries({
    '==': 'EqEq Eq', '===': 'EqEqEq', '!=': 'NotEq', '<>': 'NotEq', '!==': 'NotEqEq', '<=>': 'Compare',
    '<': 'LessThan Inf', '<=': 'LessEq InfEq', '>': 'GreaterThan Sup', '>=': 'GreaterEq SupEq',
    '+': 'Add', '-': 'Sub', '*': 'Mul', '/': 'Div', '//': 'IntDiv', '%': 'Mod', '**': 'Power Exp', '@': 'MatMul',
    '!': 'Not', not: 'Not', '&&': 'And', and: 'And', '||': 'Or', or: 'Or', xor: 'Xor', '??': 'NullCoalesce',
    '~': 'BitNot', '&': 'BitAnd', '|': 'BitOr', '^': 'BitXor',
    '<<': 'ShiftLeft', '>>': 'ShiftRight', '>>>': 'ShiftRightUnsigned',
    '++': 'Increment', '--': 'Decrement', '=': 'Assign', '.': 'Concat', '=~': 'Matches',
    in: 'In', 'not in': 'NotIn', is: 'Is', 'is not': 'IsNot', of: 'Of',
    instanceof: 'Instanceof', typeof: 'Typeof', void: 'Void', delete: 'Delete',
    const: 'Const', let: 'Let', var: 'Var',
  }).map(([spelling, names]) => [spelling, names.split(' ')]),
); // prettier-ignore
for (const spelling of '+ - * / // % ** @ && || ?? & | ^ << >> >>> .'.split(' ')) {
  OPERATORS.set(`${spelling}=`, [`${operatorKindsOf(spelling)[0]}Assign`]);
}

export function operatorKindsOf(spelling: string): string[] {
  return OPERATORS.get(spelling) ?? [];
}

const FIRST_WORDS = new Map<string, string[]>();
for (const [spelling, kinds] of OPERATORS)
  for (const kind of kinds) appendTo(FIRST_WORDS, kind, spelling.split(' ')[0]);

/** How an operator of this kind may start in the text. */
export function firstWordsOfOperator(kind: string): string[] | undefined {
  return FIRST_WORDS.get(kind);
}

/** Kinds that take in further node types. */
export function kindAliasesOf(grammar: string): [string, RegExp][] {
  const aliases: [string, RegExp][] = [
    ['Comment', /^(?:line_|block_)?comment$/],
    ['AnyCall', CALL],
    ['AnyLoop', LOOP],
    ['AnyFunction', FUNCTION],
  ];
  if (grammar === 'python') aliases.push(['Statement', /_(?:statement|definition)$/]);
  if (!isJavaScriptLike(grammar)) return aliases;
  return [
    ...aliases,
    ['Function', /^function_expression$/],
    ['Identifier', /^property_identifier$/],
    ['FieldDefinition', /^public_field_definition$/],
  ];
}

export function isJavaScriptLike(grammar: string): boolean {
  return grammar === 'javascript' || grammar === 'typescript' || grammar === 'tsx';
}

export const CALL = /^(?:call|(?:\w+_)?call_expression|method_invocation|invocation_expression)$/;
export const LOOP =
  /^(?:(?:for|for_in|enhanced_for|foreach|while|do)_statement|for|(?:while|until)(?:_modifier)?|\w+_comprehension|generator_expression)$/;
export const FUNCTION =
  /^(?:(?:generator_)?function(?:_declaration|_definition|_expression)?|(?:method|constructor)_(?:declaration|definition)|(?:singleton_)?method|(?:arrow|anonymous)_function|lambda(?:_expression)?|func_literal|anonymous_method_expression|local_function_statement)$/;
export const BLOCK =
  /^(?:(?:statement_)?block|(?:body|compound)_statement|(?:statement|declaration)_list|class_body|then|do)$/;
/** Nodes that hold a row of like things. */
export const LIST =
  /(?:^|_)(?:list|arguments|parameters|block|body|array|tuple|set|object|dictionary|hash|imports)$|^(?:program|module|source_file|compilation_unit|compound_statement)$/;
/** Nodes whose operator the grammar may leave without a field. */
export const HAS_BARE_OPERATOR =
  /^(?:update_expression|\w+fix_unary_expression|(?:inc|dec)_statement|not_operator)$/;

/** Fields that the grammar lacks: the index of the child, or all children. */
export const FIELD_ALIASES = new Map<string, number | 'all'>([
  ['formal_parameters.params', 'all'],
  ['parameters.params', 'all'],
  ['jsx_attribute.name', 0],
  ['jsx_attribute.value', 1],
]);

/** `type.field` for the fields that may occur any number of times, and so are lists even when they hold one node. */
export function repeatedFieldsOf(grammar: string): RegExp {
  if (isJavaScriptLike(grammar))
    return /^(?:jsx_\w+\.attribute|\w+\.decorator|class_body\.member|switch_(?:case|default)\.body)$/;
  return REPEATED_FIELDS.get(grammar) ?? /^$/;
}

const REPEATED_FIELDS = new Map([
  [
    'python',
    /^(?:\w+\.operators|\w*import\w*_statement\.name|if_statement\.alternative|subscript\.subscript)$/,
  ],
  ['java', /^(?:\w+_declaration\.declarator|for_statement\.(?:init|update))$/],
  ['c-sharp', /^for_statement\.(?:initializer|update)$/],
  ['php', /^if_statement\.alternative$/],
  ['ruby', /^(?:when\.pattern|case_match\.clauses)$/],
  ['go', /^(?:(?:const|var)_spec|(?:field|parameter)_declaration)\.name$/],
]);
