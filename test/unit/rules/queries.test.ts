import assert from 'node:assert/strict';
import { grammarFor, languageOfFile } from '../../../src/rules/languages';
import { search } from '../../../src/rules/search';
import { unknownName, usedNames } from '../../../src/rules/sylq/check';
import { parseQuery } from '../../../src/rules/sylq/parse';
import { loadGrammar } from '../../../src/rules/syntax/grammar';
import { Source } from '../../../src/rules/syntax/source';

/** `marked` is a file in which each match stands between « and ». */
async function check(file: string, query: string, marked: string) {
  const grammar = await loadGrammar(grammarFor(languageOfFile(file), file));
  const pattern = parseQuery(query);
  assert.equal(unknownName(usedNames(pattern), grammar), undefined);
  const source = new Source({ file, grammar, text: marked.replace(/[«»]/g, '') });
  const pieces = [...source.text.split(''), ''];
  for (const { start, end } of search(pattern, source)) {
    pieces[start] = `«${pieces[start]}`;
    pieces[end - 1] += '»';
  }
  source.dispose();
  assert.equal(pieces.join(''), marked);
}

function cases(file: string, rows: string[][]) {
  for (const [query, marked] of rows) it(`${file}: ${query}`, () => check(file, query, marked));
}

describe('query patterns', () => {
  cases('a.js', [
    ['match MethodDefinition;', 'class A { «a() {}» b = 1 } function c() {}'],
    ['match BinaryExpression(operator: EqEq);', '"😀é"; «a == b»; a === b; a != b'],
    ['match BinaryExpression(operator: LessThan | NotEq)', '«a < b»; a <= b; «a != b»'],
    ['match Increment | Not', 'a«++»; b--; «!»c; -d'],
    [
      'match f@FormalParameters when f.params.length > 6;',
      'function a«(a,b,c,d,e,f,g)» {} (a,b,c,d,e,/**/f) => 1',
    ],
    [
      'match j@JsxSelfClosingElement(name: "img") when no j.attribute match JsxAttribute(name: "alt");',
      '[«<img />», «<img src="a" />», <img alt="" />, <img src="a" alt="b" />, <br />]',
    ],
    ['match Statement', '«let a = 1;» «b(c);»'],
    ['match Number n when n.to_int() >= 16', '[«0x10», 15, «1_000», 16.5]'],
    ['match List<Number>', 'f«(1, 2)»; g(1, a); h(); 3'],
    ["match Arguments([0]: 'a', [-1]: Number)", 'f«(a, b, 1)»; f(b, 1); f(a); f()'],
    ['match CallExpression(function: `^get`)', '«getA()»; forget()'],
    ['match CallExpression(function: f@Identifier) when f.text.length == 1', '«a()»; ab(); a.b()'],
    ['match CallExpression(arguments: a@_ when a.length == 2)', '«f(1, 2)»; f(1)'],
    ['match LexicalDeclaration(kind: Let, [0]: VariableDeclarator)', '«let a;» const b = 1;'],
    [
      'match c@Comment when c.next_sibling is ReturnStatement',
      'function f() { /* a */ g(); «/* b */» return }',
    ],
    ['match f@FunctionDeclaration when f.comment == null', '/** a */ function a() {} «function b() {}»'],
    ['match Function', 'a = «function () {}»; b = () => {}'],
    ['match ForStatement(condition: _([0]: BinaryExpression))', '«for (; a < b; ) {}» for (; f(a < b); ) {}'],
    ['match ForStatement(condition: BinaryExpression)', '«for (; a < b; ) {}» for (;;) {}'],
    ['match Error', 'a(); «)»'],
  ]);
  cases('a.py', [
    ['match WildcardImport;', 'from a import «*»\nfrom b import c'],
    ['match a@Assignment when a.left.text.matches(`^(I|O|l)$`);', '«l = 1»\nll = l'],
    ["match Call(function: Attribute(attribute: 'has_key'));", '«a.has_key(1)»\nhas_key(a.b)'],
    ['match c@ComparisonOperator when c.operators is In', '«a in b»\na not in b\n«a < b in c»'],
    ['match c@ComparisonOperator when c[1] is Eq', '«a == b»\na is b'],
    ['match List', '«[1]»\n(2,)'],
    ['match s@Statement when s.parent is Block', 'if a:\n  «pass»'],
  ]);
  cases('a.ts', [['match Statement', '«let a: number;» «b(c as D);»']]);
  cases('a.tsx', [['match JsxAttribute(value: String)', 'const a: B = <c «d="e"» f={1} />']]);
  cases('A.java', [
    ['match UpdateExpression(operator: Decrement)', 'class A { void f() { «a--»; a++; } }'],
    ['match Literal', 'class A { int a = b + «1»; }'],
  ]);
  cases('a.cs', [['match PrefixUnaryExpression(operator: Not)', 'var a = «!b» || -c > 0;']]);
  cases('a.php', [['match BinaryExpression(operator: Concat)', '<?php echo «$a . $b», $a + $b;']]);
  cases('a.rb', [["match Call(method: 'each')", '«a.each { }»; a.map { }']]);
  cases('a.go', [['match Statement', 'package a\nfunc f() «{ «a++» }»']]);
});

describe('query conditions', () => {
  const row = '[a, b, c, d]';
  const marking = (names: string) => row.replace(new RegExp(`[${names}]`, 'g'), '«$&»');
  cases(
    'a.js',
    [
      ["n == 'a' || n == 'b' && false", 'a'],
      ["!(n.text < 'b') && n.text <= 'c'", 'bc'],
      ['n.previous_sibling == null', 'a'],
      ["n.next_sibling.text != 'b'", 'bc'],
      ["n.next_sibling?.text != 'b'", 'bcd'],
      ["!(n.next_sibling.text == 'b')", 'bc'],
      ['n.parent[1] == n || n.parent[9] != null', 'b'],
      ["n.kind == Identifier && n.parent.kind == 'Array'", 'abcd'],
      ["any n.previous_siblings(depth = 2) match 'a'", 'c'],
      ['n.next_siblings(min_depth = 2).length == 1', 'b'],
      ["all n.siblings(max_depth = 1) match { s@_ when s.text > 'b' }", 'd'],
      ['n.parents().length == 3 && n.parents(depth: 3)[0] is Program', 'abcd'],
      ['n.parents()[2].descendants(max_depth = 2).length == 2', 'abcd'],
      ["n.parent is { p@Array([0]: first@_) when first == n } && n.file == 'a.js'", 'a'],
      ['n.text.matches(`(?i)\\AB\\z`)', 'b'],
      ["no n.siblings() match 'c'", 'c'],
    ].map(([condition, names]) => [`match n@Identifier when ${condition}`, marking(names)]),
  );

  it('walks a tree that is 20,000 deep', () =>
    check(
      'a.js',
      'match n@Number when n.parents().length > 20000',
      `${'['.repeat(20_000)}«1»${']'.repeat(20_000)}`,
    ));
});
