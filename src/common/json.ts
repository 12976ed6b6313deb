import fs from 'node:fs';
import { type Node, type ParseError, getNodeValue, parseTree, printParseErrorCode } from 'jsonc-parser';
import { decode } from './decode';
import { describeError, InputError } from './errors';
import { LineMap } from './lines';

/** Parses JSON that may have comments and trailing commas. Undefined when it holds nothing. */
export function parseJsonTree(file: string, text: string): Node | undefined {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors.length === 0) return tree;
  const { line, column } = new LineMap(text).positionAt(errors[0].offset);
  const cause = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, ' $&');
  throw new InputError(`${file}:${line}:${column}: not valid JSON: ${cause.toLowerCase()}`);
}

export function readJsonWithComments(file: string): unknown {
  let text: string | undefined;
  try {
    text = decode(fs.readFileSync(file));
  } catch (error) {
    throw new InputError(`${file}: cannot read: ${describeError(error)}`);
  }
  if (text === undefined) throw new InputError(`${file}: not a text file`);
  return parseJson(file, text);
}

/** The value of such JSON. Strict JSON takes the engine's much faster way. */
export function parseJson(file: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const tree = parseJsonTree(file, text);
    return tree && getNodeValue(tree);
  }
}
