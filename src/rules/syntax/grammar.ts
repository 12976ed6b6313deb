import { Language, Parser, Query, type Tree } from 'web-tree-sitter';
import { appendTo, getOrCreate } from '../../common/collections';
import { productFile } from '../../common/paths';
import { FIELD_ALIASES, kindAliasesOf, operatorKindsOf, repeatedFieldsOf } from './aliases';

let runtime: Promise<void> | undefined;
const loaded = new Map<string, Promise<Grammar>>();

export function loadGrammar(name: string): Promise<Grammar> {
  return getOrCreate(loaded, name, async () => {
    await (runtime ??= Parser.init({ locateFile: () => productFile('dist/wasm/web-tree-sitter.wasm') }));
    return new Grammar(name, await Language.load(productFile(`dist/wasm/tree-sitter-${name}.wasm`)));
  });
}

/** `method_definition` as `MethodDefinition`. */
export function kindOfType(type: string): string {
  return type.toLowerCase().replace(/(?:^|_)+(.)/g, (_, initial: string) => initial.toUpperCase());
}

/** A tree-sitter grammar under the names that queries use. */
export class Grammar {
  /** The named node types that each kind stands for. */
  readonly typesByKind = new Map<string, string[]>([['Error', ['ERROR']]]);
  /** Supertypes that an older grammar names but does not list the members of. Only a tree can tell those. */
  readonly opaqueSupertypes = new Map<string, string>();
  readonly operatorKinds = new Set<string>();
  readonly fields: string[];
  readonly repeatedFields: RegExp;
  private readonly parser = new Parser();
  private readonly queries = new Map<string, Query>();

  constructor(
    readonly name: string,
    private readonly language: Language,
  ) {
    this.parser.setLanguage(language);
    this.repeatedFields = repeatedFieldsOf(name);
    const types = this.readTypes();
    for (const [kind, pattern] of kindAliasesOf(name)) {
      for (const type of types) if (pattern.test(type)) appendTo(this.typesByKind, kind, type);
    }
    const aliases = [...FIELD_ALIASES.keys()].map((alias) => alias.split('.'));
    this.fields = [
      ...language.fields.filter((field) => field !== null),
      ...aliases.filter(([type]) => types.has(type)).map(([, field]) => field),
    ];
  }

  get kinds(): string[] {
    return [...this.typesByKind.keys(), ...this.opaqueSupertypes.keys(), ...this.operatorKinds];
  }

  parse(text: string): Tree {
    const tree = this.parser.parse(text);
    if (!tree) throw new Error('the parser gave up');
    return tree;
  }

  /** The ids of the nodes that stand where the grammar asks for `supertype`. */
  membersOf(supertype: string, tree: Tree): Set<number> {
    const query = getOrCreate(
      this.queries,
      supertype,
      () => new Query(this.language, `(${supertype}) @member`),
    );
    return new Set(query.captures(tree.rootNode).map(({ node }) => node.id));
  }

  private readTypes(): Set<string> {
    const { language } = this;
    const types = new Set<string>();
    const supertypes = new Map<string, number>();
    for (let id = 1; id < language.nodeTypeCount; id++) {
      const type = language.nodeTypeForId(id) ?? '';
      if (language.nodeTypeIsNamed(id)) types.add(type);
      else if (language.nodeTypeIsVisible(id))
        operatorKindsOf(type).forEach((kind) => this.operatorKinds.add(kind));
      // Of the hidden symbols, only supertypes can be found by name.
      else if (language.idForNodeType(type, true) === id) supertypes.set(type, id);
    }
    for (const type of types) appendTo(this.typesByKind, kindOfType(type), type);
    const membersOf = (id: number): string[] =>
      language.subtypes(id).flatMap((subtype) => {
        const type = language.nodeTypeForId(subtype) ?? '';
        return supertypes.get(type) === subtype ? membersOf(subtype) : [type];
      });
    for (const [type, id] of supertypes) {
      const members = language.supertypes.includes(id) ? membersOf(id) : [];
      if (members.length === 0) this.opaqueSupertypes.set(kindOfType(type), type);
      for (const member of members) appendTo(this.typesByKind, kindOfType(type), member);
    }
    return types;
  }
}
