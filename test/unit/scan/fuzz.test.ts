import assert from 'node:assert/strict';
import vm from 'node:vm';
import fc from 'fast-check';
import { COLUMN_WIDTH, LINK_WIDTH, REFERENCE_WIDTH } from '../../../src/scan/facts';
import * as keywords from '../../../src/sql/keywords';
import { HOSTILE_FILES, HOSTILE_TEXTS, scannerOfBoats } from '../../support/hostile';
import { PROGRAMS } from '../../support/programs';

const PIECES =
  `SELECT FROM WHERE JOIN ON USING WITH AS UNION INSERT INTO VALUES UPDATE SET DELETE MERGE WHEN THEN CASE END BEGIN CREATE
  PROCEDURE TRIGGER VIEW TABLE EXEC SQL END-EXEC IN GO for in def class trips boats t b id boat_id q t.id ( ) [ ] { } , ; . = + % * " ' \` """
  \${ #{ $$ $q @s := .= += || -- /* */ // # \\ <<A A <a> </a> <![CDATA[ &lt; <?php ?> %s {0} .format( .append( \u0001 é 😀`.split(
    /\s+/,
  );
const piece = fc.constantFrom(...PIECES, '\n', '\r\n');
const RUNS = Number(process.env.FUZZ_RUNS ?? 2500);
const scanner = scannerOfBoats();

function holdsPositionsInside(file, text) {
  const { references, columns, links, notes = {} } = scanner.scanText(file, text, true);
  const lines = text.split(/\r\n?|\n/);
  const spots = [
    notes.missingTables,
    notes.missingColumns,
    notes.unresolved,
    notes.calls,
    notes.objects,
    notes.aliases,
  ].flatMap((list) => list ?? []);
  for (const [rows, width] of [
    [references, REFERENCE_WIDTH],
    [columns, COLUMN_WIDTH],
    [links, LINK_WIDTH],
  ]) {
    for (let row = 0; row < rows.length; row += width)
      spots.push({ line: rows[row], column: rows[row + 1], length: rows[row + 2] });
  }
  for (const { line, column, length } of spots) {
    assert.ok(
      column >= 1 && column <= lines[line - 1]?.length + 2 && length >= 0 && length <= text.length,
      `${line}:${column}+${length}`,
    );
  }
  return notes;
}

describe('the readers, fuzzed', () => {
  it('take generated text', () => {
    const text = fc
      .array(fc.tuple(piece, fc.constantFrom('', ' ', ' ')), { maxLength: 60, size: 'max' })
      .map((pieces) => pieces.flat().join(''));
    const opening = fc.constantFrom('', 'SELECT 1 FROM trips t ', '<?php q = "SELECT 1 FROM trips t ');
    fc.assert(
      fc.property(
        fc.constantFrom(...HOSTILE_FILES),
        opening,
        text,
        (file, head, body) => void holdsPositionsInside(file, head + body),
      ),
      { seed: 5, numRuns: RUNS },
    );
  });

  it('come to an end of any two keywords after a table', () => {
    const all = Object.values(keywords).flatMap((set) => (set instanceof Set ? [...set] : []));
    const statements = [...keywords.RESERVED, ...keywords.OPERATOR_WORDS].flatMap((first) =>
      [...new Set(all)].map((second) => `q("FROM trips ${first} ${second} 1")`),
    );
    // A loop that never yields can only be stopped from outside.
    const run = () => holdsPositionsInside('a.py', statements.join('\n'));
    assert.equal(vm.runInNewContext('run()', { run }, { timeout: 60_000 }).skipped, undefined);
  });

  it('take mutated programs', () => {
    const edit = fc.tuple(fc.nat(300), fc.nat(12), fc.oneof(piece, fc.constant('')));
    fc.assert(
      fc.property(
        fc.constantFrom(...Object.entries(PROGRAMS)),
        fc.array(edit, { maxLength: 5 }),
        ([file, program], edits) => {
          const mutated = edits.reduce(
            (text, [at, cut, added]) =>
              text.slice(0, at % text.length) + added + text.slice((at % text.length) + cut),
            program,
          );
          holdsPositionsInside(file, mutated);
        },
      ),
      { seed: 6, numRuns: RUNS },
    );
  });

  it('take repetitions that nest deeper than the limit', () => {
    for (const [name, make] of Object.entries(HOSTILE_TEXTS)) {
      for (const file of ['a.sql', 'a.php', 'a.ts', 'a.xml'])
        assert.doesNotThrow(() => holdsPositionsInside(file, make(450)), `${name} in ${file}`);
    }
  });

  it('skip a file of 200,000 open brackets, with the reason', () => {
    for (const [file, text] of [
      ['a.sql', 'open brackets'],
      ['a.php', 'open brackets in a string'],
      ['a.java', 'code of "("'],
    ]) {
      assert.equal(
        holdsPositionsInside(file, HOSTILE_TEXTS[text](200_000)).skipped,
        'brackets nest more than 400 deep',
      );
    }
  });

  it('read 50,000 references, and past a 10 MB line that is an unterminated string', () => {
    const count = (file, text) => scanner.scanText(file, text).references.length / REFERENCE_WIDTH;
    assert.equal(count('a.sql', 'DELETE FROM crew; '.repeat(50_000)), 50_000);
    assert.equal(count('a.java', `q = "${'x'.repeat(10_000_000)}\nq = "DELETE FROM crew";`), 1);
  });
});
