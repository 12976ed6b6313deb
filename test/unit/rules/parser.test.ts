import assert from 'node:assert/strict';
import fc from 'fast-check';
import { search } from '../../../src/rules/search';
import { QueryError } from '../../../src/rules/sylq/ast';
import { unknownName, usedNames } from '../../../src/rules/sylq/check';
import { isMatch } from '../../../src/rules/sylq/evaluate';
import { METHODS, PROPERTIES, TRAVERSALS } from '../../../src/rules/sylq/members';
import { parseQuery } from '../../../src/rules/sylq/parse';
import { splitQueries, tokenize } from '../../../src/rules/sylq/tokens';
import { loadGrammar } from '../../../src/rules/syntax/grammar';
import { Source } from '../../../src/rules/syntax/source';

const RUNS = { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 500) };
const VOCABULARY = { kinds: ['Call', 'Identifier'], fields: ['function'] };

/** The query's fault as `text before the position|message`, or undefined. Any other throw fails the test. */
function faultOf(query: string) {
  try {
    const error = unknownName(usedNames(parseQuery(query)), VOCABULARY);
    if (error) throw error;
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    assert.ok(error.at >= 0 && error.at <= query.length, `${error.at} is outside the query`);
    return `${query.slice(0, error.at)}|${error.message}`;
  }
}

/** Valid queries, in which `n` is bound. */
const validQuery = (() => {
  const joined = (...parts) =>
    fc
      .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
      .map((all) => all.join(' '));
  const one = fc.constantFrom;
  const some = (...choices) => fc.oneof({ maxDepth: 3 }, ...choices);
  const text = one("'a'", '"f"', "'absent'", "'it\\'s;'", "'Identifier'", "'a.js'", "'select'");
  const kind = one(
    '_',
    'Identifier',
    'CallExpression',
    'BinaryExpression',
    'Statement',
    'EqEq',
    'Mul',
    'List<Number>',
    'Comment',
  );
  const field = one('function', 'left', 'operator', 'arguments', 'kind', 'parent', 'file', '[0]', '[-1]');
  const step = fc.oneof(
    one(...PROPERTIES.keys(), 'left', 'function', 'left.text', 'arguments').map((name) => `.${name}`),
    one(...TRAVERSALS.keys()).chain((name) => one(`.${name}()`, `?.${name}(max_depth = 2)`)),
    one('[0]', '?.parent', '.matches(`a|;`)', '.to_int()', ".contains('a')"),
  );
  const chain = fc.array(step, { maxLength: 3 }).map((steps) => `n${steps.join('')}`);
  const { pattern, condition } = fc.letrec((tie) => ({
    pattern: some(kind, text, joined(kind, '(', field, ':', tie('pattern'), ')'), joined(kind, '|', kind)),
    condition: some(
      joined(chain, one('==', '==', '!=', '<', '>='), fc.oneof(text, chain, one('null', '1', 'true'))),
      joined(chain, 'is', tie('pattern')),
      joined(one('any', 'all', 'no'), chain, 'match { m @', tie('pattern'), 'when', tie('condition'), '}'),
      joined('! (', tie('condition'), ')'),
      joined(tie('condition'), one('&&', '||'), tie('condition')),
    ),
  }));
  return fc.oneof(joined('match', pattern), joined('match n @', fc.oneof(kind, pattern), 'when', condition));
})();

describe('the query parser', () => {
  for (const [marked, message] of [
    ['^find Call', 'Expected "match", but found "find".'],
    ['match^', 'Expected a node kind, but the query ends.'],
    ['match ^Cal', 'Unknown node kind "Cal". Did you mean "Call"?'],
    ['match ^identifier', 'Unknown node kind "identifier". Did you mean "Identifier"?'],
    ['match Call(^functoin: _)', 'Unknown field or property "functoin". Did you mean "function"?'],
    ['match c@Call when c.^txt', 'Unknown field or property "txt". Did you mean "text"?'],
    ['match c@Call when c.^parnts()', 'Unknown method "parnts". Did you mean "parents"?'],
    ['match call@Call when ^cal.text', 'Unknown name "cal". Did you mean "call"?'],
    ['match c@Call when (any c match d@_) && ^d', 'Unknown name "d". Did you mean "c"?'],
    ['match Call ^where c', 'Expected "when" or the end of the query, but found "where".'],
    ['match c@Call when c.text ^= 1', 'Expected "==", but found "=".'],
    ["match c@Call when c.^matches('a')", 'matches() takes one regular expression, in backticks.'],
    ['match c@Call when c.parents(^2)', 'parents() takes depth, min_depth, max_depth, as in (depth = 2).'],
    ['match c@Call when c.matches(^`(`)', 'Invalid regular expression: Unterminated group.'],
    ["match Call(function: ^'a)", "The opening ' is never closed."],
  ]) {
    it(`reports ${marked}`, () =>
      assert.equal(faultOf(marked.replace('^', '')), `${marked.split('^')[0]}|${message}`));
  }

  it('reads a valid query the same however it is spaced', () => {
    const shapeOf = (query: string) =>
      JSON.stringify(parseQuery(query), (key, value) => (key === 'at' ? 0 : value));
    fc.assert(
      fc.property(validQuery, fc.constantFrom('\n', '\t ', ' // note;\r\n'), (query, blank) => {
        const spaced = tokenize(query)
          .map(({ text }) => text)
          .join(blank);
        assert.equal(shapeOf(spaced), shapeOf(query));
        assert.deepEqual(splitQueries(`${spaced};${query}`), { queries: [`${spaced};`], rest: query });
      }),
      RUNS,
    );
  });

  it('throws only its own error on mutated and random text', () => {
    const noise = fc.oneof(
      fc.string({ unit: 'binary', maxLength: 4 }),
      fc.constantFrom(...'(){}[]<>`\'"\\@|.;:!', ' when ', ...METHODS.keys(), '__proto__'),
    );
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(8), noise), { maxLength: 4 });
    fc.assert(
      fc.property(fc.oneof(validQuery, fc.string()), edits, (query, changes) => {
        for (const [seed, cut, text] of changes) {
          const at = seed % (query.length + 1);
          query = query.slice(0, at) + text + query.slice(at + cut);
        }
        faultOf(query);
        splitQueries(query);
      }),
      { ...RUNS, numRuns: RUNS.numRuns * 4 },
    );
  });

  it('finds, with its shortcuts, just what a test of every node finds', async () => {
    const grammar = await loadGrammar('javascript');
    const text = 'f(a == 1, [2, 3]); /* c */ const b = a + f(); if (a) { g.f(; }';
    let matched = 0;
    fc.assert(
      fc.property(validQuery, (query) => {
        const pattern = parseQuery(query);
        usedNames(pattern);
        const [quick, full] = [0, 1].map(() => new Source({ file: 'a.js', text, grammar }));
        const names = (nodes) => nodes.map(({ kind, start, end }) => `${kind} ${start} ${end}`);
        const expected = names(full.allNodes().filter((node) => isMatch(pattern, node)));
        assert.deepEqual(names(search(pattern, quick)), expected);
        matched += Math.min(1, expected.length);
        for (const source of [quick, full]) source.dispose();
      }),
      RUNS,
    );
    assert.ok(matched > RUNS.numRuns / 10, `only ${matched} queries matched anything`);
  });

  // At these sizes, anything but linear time would run into the suite's timeout.
  it('refuses deep nesting, and takes long rows', () => {
    const many = 200_000;
    for (const opener of ['(', '!', 'c[', 'c is _(function: _ when ', 'any c match { _ when '])
      assert.match(faultOf(`match c@Call when ${opener.repeat(many)}`), /nests more than 100 deep\.$/);
    assert.match(faultOf(`match '${'a'.repeat(10_000_000)}`), /never closed\.$/);
    assert.match(faultOf(`match ${'A'.repeat(10_000_000)}`), /Did you mean "\w+"\?$/);
    assert.equal(faultOf(`match Call${' '.repeat(10_000_000)}`), undefined);
    for (const piece of ['.parent', ' && c', ' || c is Call'])
      assert.equal(faultOf(`match c@Call when c${piece.repeat(many)}`), undefined);
    assert.equal(faultOf(`match Call${' | Call'.repeat(many)}`), undefined);
  });
});
