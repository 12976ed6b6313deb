import type { Node, Tree, TreeCursor } from 'web-tree-sitter';
import { getOrCreate } from '../../common/collections';
import { LineMap } from '../../common/lines';
import type { TableUse } from '../protocol';
import { HAS_BARE_OPERATOR } from './aliases';
import type { Grammar } from './grammar';
import { SyntaxNode } from './node';

const TOKEN_FIELDS = ['operator', 'operators', 'kind'];

export interface SourceOptions {
  file: string;
  text: string;
  grammar: Grammar;
  tableUses?: readonly TableUse[];
  /** Wraps work whose time is the file's doing and not a query's. */
  reading?: <Result>(work: () => Result) => Result;
}

/** One file. It is parsed when the first node is asked for, and must then be disposed of. */
export class Source {
  readonly file: string;
  readonly text: string;
  readonly grammar: Grammar;
  readonly tableUses: readonly TableUse[];
  readonly reading: <Result>(work: () => Result) => Result;
  private cachedTree?: Tree;
  private cursor?: TreeCursor;
  private cachedLines?: LineMap;
  private lastVisited?: SyntaxNode;
  private cachedRoot?: SyntaxNode;
  private readonly nodes = new Map<number, SyntaxNode>();
  private readonly supertypeMembers = new Map<string, Set<number>>();

  constructor({ file, text, grammar, tableUses = [], reading = (work) => work() }: SourceOptions) {
    this.file = file;
    this.text = text;
    this.grammar = grammar;
    this.tableUses = tableUses;
    this.reading = reading;
  }

  get lines(): LineMap {
    return (this.cachedLines ??= new LineMap(this.text));
  }

  get root(): SyntaxNode {
    return (this.cachedRoot ??= this.wrap(this.tree.rootNode));
  }

  /** Every node, in the order of the text. */
  allNodes(): SyntaxNode[] {
    return this.reading(() => this.root.descendants(0));
  }

  /** Found in one call into the parser, without a visit to the nodes between. */
  nodesOfTypes(types: string[]): SyntaxNode[] {
    if (types.length === 0) return [];
    return this.reading(() => {
      const found = this.tree.rootNode.descendantsOfType(types);
      return found.filter((node) => node.isNamed).map((node) => this.wrap(node));
    });
  }

  membersOf(supertype: string): Set<number> {
    return getOrCreate(this.supertypeMembers, supertype, () =>
      this.reading(() => this.grammar.membersOf(supertype, this.tree)),
    );
  }

  /** The smallest node that holds the range. It starts from the last one found, since ranges mostly come in order. */
  nodeAround(start: number, end: number): SyntaxNode {
    let node = this.lastVisited ?? this.root;
    while (node.placement && !(node.start < start && end < node.end)) node = node.placement.parent;
    for (let part = partAround(node, start, end); part; part = partAround(node, start, end)) node = part;
    return (this.lastVisited = node);
  }

  /** Gives a node that was found by its type its placement, by reading the parts of all that is around it. */
  place(node: SyntaxNode): void {
    if (node === this.root) return;
    this.nodeAround(node.start, node.end);
    // A node of no width may lie on the border of two others.
    if (!node.placement) this.allNodes();
  }

  readParts(parent: SyntaxNode): SyntaxNode[] {
    const parts: SyntaxNode[] = [];
    if (!parent.raw?.childCount) return parts;
    const bareField = HAS_BARE_OPERATOR.test(parent.type) ? 'operator' : undefined;
    const cursor = (this.cursor ??= this.tree.walk());
    cursor.reset(parent.raw);
    for (let hasMore = cursor.gotoFirstChild(); hasMore; hasMore = cursor.gotoNextSibling()) {
      const isNamed = cursor.nodeIsNamed;
      const field = cursor.currentFieldName ?? (isNamed ? undefined : bareField);
      if (!isNamed && !TOKEN_FIELDS.includes(field ?? '')) continue;
      const part = isNamed
        ? this.wrap(cursor.currentNode)
        : new SyntaxNode(this, cursor.nodeType, cursor.startIndex, cursor.endIndex);
      part.placement = { parent, field, index: parts.length };
      parts.push(part);
    }
    return parts;
  }

  dispose(): void {
    this.cursor?.delete();
    this.cachedTree?.delete();
  }

  private get tree(): Tree {
    return (this.cachedTree ??= this.reading(() => this.grammar.parse(this.text)));
  }

  private wrap(raw: Node): SyntaxNode {
    return getOrCreate(
      this.nodes,
      raw.id,
      () => new SyntaxNode(this, raw.type, raw.startIndex, raw.endIndex, raw),
    );
  }
}

function partAround({ parts }: SyntaxNode, start: number, end: number): SyntaxNode | undefined {
  const part = parts[firstStartingAt(parts, start + 1) - 1];
  return part && end <= part.end ? part : undefined;
}

/** The index of the first of the ordered `items` that starts at `offset` or later. */
export function firstStartingAt(items: readonly { start: number }[], offset: number): number {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (items[middle].start < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}
