/** Judges the expressions that a program puts into SQL, by their form and their names. It follows no data flow. */
import { CALL } from '../syntax/aliases';
import type { SyntaxNode } from '../syntax/node';
import { SqlValueNode } from './nodes';

const MAX_JUDGED_CHARACTERS = 400;
const MAX_CAST_CHARACTERS = 20;
const ENDS_WITH_CAST = /\((?:int|integer|float|double|bool|long)\)[\s(]*$/;
const SAFE_FORMS = [
  // Escaped, or made a number.
  /(?:\b|_)(?:escape|esc_sql|quote|sanitize|addslashes)\w*\(/i,
  /^\W*(?:(?:int|float|len|intval|floatval|absint|count|time|Number|parseInt|parseFloat|strconv\.Itoa)\(|(?:int|float|bool)\))/,
  /\.to_[if]\W*$/,
  /\? *\((?:int|float|bool)\)[^?:]*: *\d+\)*$/,
  // A constant or a number.
  /^\W*(?:(?:\w+(?:\.|::))*[A-Z][A-Z\d_]+|[A-Z]\w*(?:\.|::)[A-Z]\w*|\d+)[\s})]*$/,
  // A row of placeholders, or by its name a piece of SQL.
  /["']\(?(?:\?|%s)/,
  /placeholder|marks|clause|subquery|subselect|(?:sql|column|table)\W*$/i,
];
const TEMPLATE = /^(?:template_string|interpolated_string_expression)$/;
const BINDS_INTERPOLATIONS = /Interpolated|\b(?:FromSql|ExecuteSql|SqlQuery)(?:Async)?\b/;

/** Whether a value in SQL is cast, escaped or constant, or is bound as a parameter by the template that it is in. */
export function isSafeValue(node: SyntaxNode): boolean | null {
  if (!(node instanceof SqlValueNode)) return null;
  const text = node.text.slice(0, MAX_JUDGED_CHARACTERS);
  const before = node.source.text.slice(Math.max(0, node.start - MAX_CAST_CHARACTERS), node.start);
  return ENDS_WITH_CAST.test(before) || SAFE_FORMS.some((form) => form.test(text)) || isBoundByTemplate(node);
}

/** Tagged templates in JavaScript, and some methods of Entity Framework, turn interpolations into parameters. */
function isBoundByTemplate(value: SyntaxNode): boolean {
  let template = value.parent;
  while (template && !TEMPLATE.test(template.type)) template = template.parent;
  if (template?.type === 'template_string') return template.fieldName === 'arguments';
  const call = template?.parent?.parent?.parent;
  return Boolean(call && CALL.test(call.type) && BINDS_INTERPOLATIONS.test(call.children[0].text));
}
