import type { SyntaxNode } from './node';

const MAX_LINES = 5000;
const MAX_INDENT = 100;
const MAX_LEAF_CHARACTERS = 60;

/** A line for each node: its field, kind and position, and the text of a leaf. `marked` gets an arrow. */
export function printTree(root: SyntaxNode, marked?: SyntaxNode): string {
  const lines: string[] = [];
  const pending: [SyntaxNode, number][] = [[root, 0]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, depth] = next;
    if (lines.length === MAX_LINES) return `${lines.join('\n')}\n… (cut at ${MAX_LINES} nodes)\n`;
    const field = depth > 0 && node.fieldName ? `${node.fieldName}: ` : '';
    const indent = '  '.repeat(Math.min(depth, MAX_INDENT));
    lines.push(`${indent}${field}${describe(node)}${node === marked ? '  ← cursor' : ''}`);
    for (const part of node.parts.toReversed()) pending.push([part, depth + 1]);
  }
  return `${lines.join('\n')}\n`;
}

function describe({ kind, parts, text, start, source }: SyntaxNode): string {
  const { line, column } = source.lines.positionAt(start);
  const shown = text.length > MAX_LEAF_CHARACTERS ? `${text.slice(0, MAX_LEAF_CHARACTERS)}…` : text;
  return `${kind}${parts.length === 0 ? ` ${JSON.stringify(shown)}` : ''} [${line}:${column}]`;
}
