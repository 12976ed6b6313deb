/** Makes users' names safe for Mermaid's ER grammar. */

const ENTITY_KEYWORDS =
  /^(?:erDiagram|class|classDef|style|subgraph|end|direction|title|accTitle|accDescr|to|one|many|u)$/i;
const KEY_WORDS = /^(?:PK|FK|UK)\b/i;
/** Mermaid reads labels as Markdown and HTML, and takes any line with "direction TB" in it for that statement. */
const UNSAFE_IN_TEXT =
  /[^\p{L}\p{N}\p{M} _.,/()+=-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|^[^\p{L}]|(?<=direction) |(?<=www)\.|\ufb02/giu;
const LONGEST_TEXT = 128;

/** Identifiers for `names` that fit `[A-Za-z_][A-Za-z0-9_]*` and differ. A name that fits already keeps its own. */
export function identifiersFor(names: readonly string[], kind: 'table' | 'col'): string[] {
  const wanted = names.map((name) => {
    const fitted = /^\w+$/.test(name) ? name : wordsOf(name).join('_') || kind;
    const isKeyword = (kind === 'table' ? ENTITY_KEYWORDS : KEY_WORDS).test(fitted);
    return isKeyword ? `${fitted}_${kind}` : fitted.replace(/^\d/, '_$&').slice(0, LONGEST_TEXT);
  });
  const taken = new Set(names.filter((name, at) => name === wanted[at]));
  const lastNumber = new Map<string, number>();
  return wanted.map((base, at) => {
    if (base === names[at]) return base;
    let [identifier, number] = [base, lastNumber.get(base) ?? 1];
    while (taken.has(identifier)) identifier = `${base}_${++number}`;
    lastNumber.set(base, number);
    taken.add(identifier);
    return identifier;
  });
}

/** A type starts with a letter and has no commas or spaces: `numeric(7,3)` becomes `numeric(7_3)`. */
export function typeText(type = ''): string {
  const [, name, size] = /^([^(]*)(?:\(([\w\s,]*)\))?/.exec(type.slice(0, LONGEST_TEXT))!;
  const base =
    wordsOf(name)
      .join('_')
      .replace(/^[\d_]+/, '') || 'any';
  return (
    base.replace(KEY_WORDS, '$&_type') +
    (size?.trim() ? `(${wordsOf(size).join('_')})` : '') +
    (type.endsWith('[]') ? '[]' : '')
  );
}

/** For use between double quotes, with Mermaid's entity codes for whatever has a meaning there. */
export function labelText(text: string): string {
  const shortened = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text || ' ';
  return shortened.replace(UNSAFE_IN_TEXT, (character) => `#${character.codePointAt(0)};`);
}

function wordsOf(text: string): string[] {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').match(/\w+/g) ?? [];
}
