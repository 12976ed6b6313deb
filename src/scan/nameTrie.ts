/**
 * One trie for every name of the schema, over case-folded character codes. It lives in shared memory, so it is built
 * once and every worker reads the same arrays.
 *
 * Edges are kept in one open-addressed hash table, keyed by node and character, so size follows the number of
 * characters and not the alphabet. The names that a scan looks for are added first; their nodes therefore have the
 * lowest numbers, and a scan leaves the trie as soon as only a column could still match.
 */
export interface TrieData {
  /** Three numbers a slot: from node, character, to node. An empty slot leads to 0. */
  edges: Int32Array;
  /** A bit for each folded character that a sought name starts with. */
  firstCharacters: Int32Array;
  /** 1 for a node at which a sought name ends. Its length is the number of nodes of sought names. */
  sought: Uint8Array;
}

/** Three numbers a hit: start, end, and the node that stands for the name. */
export type Hits = number[];

export const NO_NODE = 0;
const BACKSLASH = 92;
const UNKNOWN = 0;
const WORD = 1;
const OTHER = 2;
const classes = new Uint8Array(0x10000);
const folded = new Uint16Array(0x10000);
for (let code = 0; code < 128; code++) learn(code);

function learn(code: number): number {
  const character = String.fromCharCode(code);
  // By way of upper case, so that both of Greek's small sigmas fold alike.
  const upper = character.toUpperCase();
  const lower = (upper.length === 1 ? upper : character).toLowerCase();
  folded[code] = lower.length === 1 ? lower.charCodeAt(0) : code;
  return (classes[code] = (code < 128 ? /\w/ : /[\p{L}\p{N}\p{M}]/u).test(character) ? WORD : OTHER);
}

function isWord(code: number): boolean {
  return (classes[code] || learn(code)) === WORD;
}

function fold(code: number): number {
  if (classes[code] === UNKNOWN) learn(code);
  return folded[code];
}

export class NameTrie {
  private readonly edges: Int32Array;
  private readonly mask: number;

  constructor(readonly data: TrieData) {
    this.edges = data.edges;
    this.mask = data.edges.length / 3 - 1;
  }

  /** `sought` are the names that `scan` finds; `others` can only be looked up. */
  static build(sought: readonly string[], others: Iterable<string>): NameTrie {
    const rest = [...others];
    const characters = [...sought, ...rest].reduce((sum, name) => sum + name.length, 0);
    const slots = 2 ** Math.ceil(Math.log2(characters * 1.3 + 16));
    const edges = new Int32Array(new SharedArrayBuffer(slots * 12));
    const firstCharacters = new Int32Array(new SharedArrayBuffer(0x10000 / 8));
    const trie = new NameTrie({ edges, firstCharacters, sought: new Uint8Array() });
    let nodes = 1;
    const add = (name: string): number => {
      let node = 0;
      for (let at = 0; at < name.length; at++) {
        const code = fold(name.charCodeAt(at));
        const slot = trie.slotOf(node, code);
        if (edges[slot + 2] === NO_NODE) {
          edges[slot] = node;
          edges[slot + 1] = code;
          edges[slot + 2] = nodes++;
        }
        node = edges[slot + 2];
      }
      return node;
    };
    const ends = sought.filter(Boolean).map((name) => {
      const first = fold(name.charCodeAt(0));
      firstCharacters[first >> 5] |= 1 << (first & 31);
      return add(name);
    });
    trie.data.sought = new Uint8Array(new SharedArrayBuffer(nodes));
    for (const node of ends) trie.data.sought[node] = 1;
    rest.forEach(add);
    return trie;
  }

  /** The node that spells exactly this text, or NO_NODE. Names that differ only in case share one. */
  nodeOf(text: string, start = 0, end = text.length): number {
    let node = 0;
    for (let at = start; at < end; at++) {
      node = this.edges[this.slotOf(node, fold(text.charCodeAt(at))) + 2];
      if (node === NO_NODE) break;
    }
    return node;
  }

  /** Every sought name that stands as whole words, the longest at each place. */
  scan(text: string): Hits {
    const { edges } = this;
    const { firstCharacters, sought } = this.data;
    const hits: Hits = [];
    const length = text.length;
    let at = 0;
    while (at < length) {
      let code = text.charCodeAt(at);
      const startsWord = isWord(code);
      let character = folded[code];
      if ((firstCharacters[character >> 5] & (1 << (character & 31))) !== 0) {
        let longest = NO_NODE;
        let longestEnd = at;
        let node = 0;
        for (let end = at + 1; ; end++) {
          node = edges[this.slotOf(node, character) + 2];
          if (node === NO_NODE || node >= sought.length) break;
          const next = end < length ? text.charCodeAt(end) : 32;
          const continuesWord = isWord(next);
          if (sought[node] === 1 && !(continuesWord && isWord(code))) {
            longest = node;
            longestEnd = end;
          }
          if (end >= length) break;
          character = folded[(code = next)];
        }
        if (longest !== NO_NODE) {
          hits.push(at, longestEnd, longest);
          at = longestEnd;
          continue;
        }
      }
      at++;
      if (!startsWord) continue;
      // The `n` of an escaped line break is not the start of the word after it.
      if (at > 1 && text.charCodeAt(at - 2) === BACKSLASH && 'nrt'.includes(text[at - 1])) continue;
      while (at < length && isWord(text.charCodeAt(at))) at++;
    }
    return hits;
  }

  private slotOf(node: number, code: number): number {
    const { edges, mask } = this;
    let index = (Math.imul(node, 0x9e3779b1) >>> 9) + code;
    for (;;) {
      const slot = (index & mask) * 3;
      if (edges[slot + 2] === NO_NODE || (edges[slot] === node && edges[slot + 1] === code)) return slot;
      index += 37;
    }
  }
}
