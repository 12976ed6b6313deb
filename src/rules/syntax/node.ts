import type { Node } from 'web-tree-sitter';
import { BLOCK, FIELD_ALIASES, isJavaScriptLike, LIST, operatorKindsOf } from './aliases';
import { kindOfType } from './grammar';
import type { Source } from './source';

/** Where a node stands in its parent. */
export interface Placement {
  parent: SyntaxNode;
  field?: string;
  /** Among the parent's parts. */
  index: number;
}

/**
 * A node as queries see it. Its parts are the named nodes and the operators in it. Its children are those parts that
 * carry structure: not comments, nor keywords such as `const`. Parts and parent are read from the parser's tree only
 * when asked for, since each call into WebAssembly is costly.
 */
export class SyntaxNode {
  placement?: Placement;
  private cachedParts?: SyntaxNode[];
  private cachedChildren?: SyntaxNode[];

  constructor(
    readonly source: Source,
    /** Tree-sitter's name; for an operator, its spelling. */
    readonly type: string,
    readonly start: number,
    readonly end: number,
    /** Operators, and nodes of our own making, have none. */
    readonly raw?: Node,
  ) {}

  get text(): string {
    return this.source.text.slice(this.start, this.end);
  }

  get kind(): string {
    return (
      (this.raw ? undefined : operatorKindsOf(this.type)[0]) ??
      (kindOfType(this.type).replace(/\W/g, '') || 'Operator')
    );
  }

  get isList(): boolean {
    return LIST.test(this.type);
  }

  get holdsStatements(): boolean {
    return BLOCK.test(this.type) || !this.parent;
  }

  get isComment(): boolean {
    return this.type.endsWith('comment');
  }

  get parent(): SyntaxNode | null {
    return this.place?.parent ?? null;
  }

  get fieldName(): string | undefined {
    return this.place?.field;
  }

  get parts(): SyntaxNode[] {
    return (this.cachedParts ??= this.source.readParts(this));
  }

  get children(): SyntaxNode[] {
    return (this.cachedChildren ??= this.parts.filter((part) => part.isChild));
  }

  get commentBefore(): SyntaxNode | null {
    const before = this.place?.parent.parts[this.place.index - 1];
    return before?.isComment ? before : null;
  }

  is(kind: string): boolean {
    if (!this.raw) return operatorKindsOf(this.type).includes(kind) || this.kind === kind;
    const { grammar } = this.source;
    if (grammar.typesByKind.get(kind)?.includes(this.type)) return true;
    const supertype = grammar.opaqueSupertypes.get(kind);
    return supertype !== undefined && this.source.membersOf(supertype).has(this.raw.id);
  }

  field(name: string): SyntaxNode | SyntaxNode[] | null {
    const path = `${this.type}.${name}`;
    const alias = FIELD_ALIASES.get(path);
    if (alias !== undefined) return alias === 'all' ? this.children : (this.children[alias] ?? null);
    const nodes = this.parts.filter((part) => part.placement?.field === name);
    return nodes.length > 1 || this.source.grammar.repeatedFields.test(path) ? nodes : (nodes[0] ?? null);
  }

  sibling(direction: 1 | -1): SyntaxNode | null {
    if (!this.place) return null;
    const { parts } = this.place.parent;
    let index = this.place.index + direction;
    while (parts[index] && !parts[index].isChild) index += direction;
    return parts[index] ?? null;
  }

  /** The parts from `min` to `max` levels down, in the order of the text. */
  descendants(min = 1, max = Infinity): SyntaxNode[] {
    const found: SyntaxNode[] = [];
    const pending: [SyntaxNode, number][] = [[this, 0]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [node, depth] = next;
      if (depth >= min) found.push(node);
      if (depth < max)
        for (let at = node.parts.length - 1; at >= 0; at--) pending.push([node.parts[at], depth + 1]);
    }
    return found;
  }

  /** Sylver's JavaScript grammar wraps the first two parts of a `for` in statements, and its rules look through them. */
  asStatement(): SyntaxNode {
    const wasWrapped =
      isJavaScriptLike(this.source.grammar.name) &&
      this.placement?.parent.type === 'for_statement' &&
      (this.fieldName === 'condition' || this.fieldName === 'initializer') &&
      !/_(?:statement|declaration)$/.test(this.type);
    if (!wasWrapped) return this;
    const wrapper = new SyntaxNode(this.source, 'expression_statement', this.start, this.end);
    wrapper.placement = this.placement;
    wrapper.cachedParts = [this];
    return wrapper;
  }

  private get place(): Placement | undefined {
    if (!this.placement && this.raw) this.source.place(this);
    return this.placement;
  }

  private get isChild(): boolean {
    return this.raw ? !this.isComment && this.type !== 'line_continuation' : this.fieldName !== 'kind';
  }
}
