import assert from 'node:assert/strict';
import fc from 'fast-check';
import { finishNow } from '../../../src/common/pacer';
import { NO_NODE } from '../../../src/scan/edges';
import { NameTrie } from '../../../src/scan/nameTrie';

function found(names, text, others = []) {
  const hits = finishNow(NameTrie.build(names, others)).scan(text);
  return Array.from({ length: hits.length / 3 }, (_, hit) => [
    hits[hit * 3],
    text.slice(hits[hit * 3], hits[hit * 3 + 1]),
  ]);
}

function foundNaively(names, text) {
  const isWord = (character) => character !== undefined && /[\p{L}\p{N}_]/u.test(character);
  const splitsWord = (at) => isWord(text[at - 1]) && isWord(text[at]);
  const hits = [];
  for (let at = 0; at < text.length; at++) {
    const fits = (name) =>
      text.toLowerCase().startsWith(name.toLowerCase(), at) && !splitsWord(at + name.length);
    const length = splitsWord(at) ? 0 : Math.max(0, ...names.filter(fits).map((name) => name.length));
    if (length > 0) hits.push([at, text.slice(at, at + length)]);
    at += Math.max(0, length - 1);
  }
  return hits;
}

describe('the name trie', () => {
  it('finds whole words and the longest name, whatever their case', () => {
    assert.deepEqual(
      found(['Sales', 'Sales Header', 'VAT %', 'größe'], 'presales "SALES HEADER" sales headers vat % GRÖßE'),
      [
        [10, 'SALES HEADER'],
        [24, 'sales'],
        [38, 'vat %'],
        [44, 'GRÖßE'],
      ],
    );
  });

  it('finds a name after an escaped line break', () => {
    assert.deepEqual(found(['users'], 'FROM\\nusers'), [[6, 'users']]);
  });

  it('looks columns up without reporting them', () => {
    assert.deepEqual(found(['item'], 'item_id price', ['item_id', 'price']), []);
    const trie = finishNow(NameTrie.build(['item'], ['price']));
    assert.notEqual(trie.nodeOf('a PRICE', 2), NO_NODE);
    assert.equal(trie.nodeOf('prize'), NO_NODE);
  });

  it('agrees with a naive matcher', () => {
    const text = (maxLength) =>
      fc.string({ unit: fc.constantFrom(...'aAbé_1 .%"É語'), minLength: 1, maxLength, size: 'max' });
    fc.assert(
      fc.property(
        fc.array(
          text(4).filter((name) => name[0] !== ' '),
          { maxLength: 12 },
        ),
        fc.array(text(5)),
        text(80),
        (names, columns, body) => {
          assert.deepEqual(found(names, body, columns), foundNaively(names, body));
        },
      ),
      { seed: 7, numRuns: 1500 },
    );
  });
});
