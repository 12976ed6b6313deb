import assert from 'node:assert/strict';
import fc from 'fast-check';
import { decode } from '../../../src/common/decode';

describe('decoding large UTF-8', () => {
  it('gives back the text that was encoded', () =>
    fc.assert(
      fc.property(fc.string({ unit: 'binary', minLength: 1 }), (piece) => {
        const text = `é${piece.replaceAll('\0', '')}`.repeat(20_000);
        assert.ok(decode(Buffer.from(text)) === text);
      }),
      { seed: 2, numRuns: 30 },
    ));
});
