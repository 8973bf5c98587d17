import { expect, test } from 'vitest';
import { withItems, withoutItems, withProperty } from '../src/edit/properties.ts';

test.each([
  [{ aliases: ['One', 'Two'] }, 'aliases', 'Three', { aliases: ['Three'] }],
  [{}, 'aliases', 'Doe, Jane', { aliases: ['Doe, Jane'] }],
  [{ Tags: 'a' }, 'tags', 'b, c d', { Tags: ['b', 'c', 'd'] }],
  [{}, 'cssclasses', 'wide', { cssclasses: ['wide'] }],
  [{ author: null }, 'author', 'Ana', { author: ['Ana'] }],
  [{}, 'author', null, { author: null }],
  [{}, 'other', 'a', { other: 'a' }],
])('%j with %s=%j', (before, key, value, after) => expect(withProperty(before, key, value, ['Author'])).toEqual(after));

test.each([
  [{}, 'k', 'a', { k: ['a'] }],
  [{ K: 'a' }, 'k', 'b', { K: ['a', 'b'] }],
  [{ k: ['a'] }, 'k', ['A', 'b', 'b', 2], { k: ['a', 'b', 2] }],
  [{ k: ['Books'] }, 'k', '[[Books]]', { k: ['Books', '[[Books]]'] }],
  [{}, 'constructor', 'a', { constructor: ['a'] }],
  [{ tags: ['#a'] }, 'tags', 'A, b', { tags: ['#a', '#b'] }],
  [{ tags: 'a, b' }, 'tags', 'c', { tags: ['a', 'b', 'c'] }],
  [{ tags: 'ai, machine learning' }, 'tags', 'c', { tags: 'ai, machine learning, c' }],
])('%j with %s+=%j', (before, key, value, after) => expect(withItems(before, key, value)).toEqual(after));

test.each([
  [{}, 'k', 'a', {}],
  [{ k: 'a' }, 'k', 'a', { k: null }],
  [{ k: ['a', 1, 'a'] }, 'K', ['a', '1'], { k: [] }],
  [{ k: ['[[Books]]', 'b'] }, 'k', 'books', { k: ['b'] }],
  [{ k: ['NASA', 'Nasa'] }, 'k', 'Nasa', { k: ['NASA'] }],
  [{ tags: ['#a', 'b', 'c'] }, 'tags', 'a,c', { tags: ['b'] }],
  [{ tags: 'ai, machine learning' }, 'tags', 'machine learning', { tags: 'ai' }],
])('%j with %s-=%j', (before, key, value, after) => expect(withoutItems(before, key, value)).toEqual(after));

test.each([2, true, { a: 1 }])('%j has no items, so += does not pass for a sum', (k) => {
  expect(() => withItems({ k }, 'k', 1)).toThrow('not a list');
});
