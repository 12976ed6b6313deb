/**
 * The edges of a trie as an open-addressed hash table, so that its size follows the names and not their alphabet.
 * A slot is three numbers: from node, character, to node.
 */
export const NO_NODE = 0;

export function edgeTableFor(names: readonly string[]): Int32Array {
  const characters = names.reduce((sum, name) => sum + name.length, 0);
  return new Int32Array(new SharedArrayBuffer(12 * 2 ** Math.ceil(Math.log2(characters * 1.3 + 16))));
}

export function follow(edges: Int32Array, node: number, code: number): number {
  return edges[slotOf(edges, node, code) + 2];
}

export function followOrAdd(edges: Int32Array, node: number, code: number, to: number): number {
  const slot = slotOf(edges, node, code);
  if (edges[slot + 2] !== NO_NODE) return edges[slot + 2];
  edges[slot] = node;
  edges[slot + 1] = code;
  return (edges[slot + 2] = to);
}

function slotOf(edges: Int32Array, node: number, code: number): number {
  const mask = ((edges.length / 3) | 0) - 1;
  for (let index = (Math.imul(node, 0x9e3779b1) >>> 9) + code; ; index += 37) {
    const slot = (index & mask) * 3;
    if (edges[slot + 2] === NO_NODE || (edges[slot] === node && edges[slot + 1] === code)) return slot;
  }
}
