import assert from 'node:assert/strict';
import fc from 'fast-check';
import { formatValue, parseValue } from '#src/model/data/value.js';

describe('a value', () => {
  it('is a finite number of any length', () => {
    const texts = ['12', '-0.5', '+3', '.5', '5.', '2.5E9', ' 7 ', `1.${'0'.repeat(500)}`];
    assert.deepEqual(texts.map(parseValue), [12, -0.5, 3, 0.5, 5, 2.5e9, 7, 1]);
  });

  it('is missing where it is a dash, NaN or empty', () => {
    assert.deepEqual(['-', 'NaN', ''].map(parseValue), [NaN, NaN, NaN]);
  });

  it('is nothing else', () => {
    for (const text of ['1,5', '1 000', '0x10', 'Infinity', '1e999', '1e-999', '12abc', '--1', '1e', '.'])
      assert.equal(parseValue(text), undefined, text);
  });

  it('reads back to the same double', () => {
    const doubles = fc.double({ noNaN: true, noDefaultInfinity: true });
    fc.assert(
      fc.property(doubles, (value) => Object.is(parseValue(formatValue(value, '')), value)),
      { seed: 1, numRuns: 2000 },
    );
  });
});
