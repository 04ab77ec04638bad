// The model of surfaces, beside the reference implementation and the browser's own regular expressions.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { basicCatalog, DataContext, MessageProcessor } from '@a2ui/web_core/v0_9';
import fc from 'fast-check';
import { Bindings } from '../../../src/elements/a2ui/model/bindings.ts';
import { Budget } from '../../../src/elements/a2ui/model/faults.ts';
import { matches } from '../../../src/elements/a2ui/model/patterns.ts';
import { surfacesOf } from '../../../src/elements/a2ui/model/surface.ts';
import { ALONE } from '../../../src/elements/a2ui/model/surroundings.ts';
import { EXAMPLES } from '../../support/a2ui-examples.js';
import { call, create, remove, setData } from '../../support/a2ui.js';
import { assertProperty } from '../../support/property.js';

const part = (...data) => ({ id: 'p', type: 'data', name: 'a2ui', data });

function bindingsOf(messages, locale = 'en-US') {
  const [surface] = surfacesOf(part(...messages), ALONE, []);
  return new Bindings(surface, new Budget(), locale);
}

function referenceOf(messages) {
  const processor = new MessageProcessor([basicCatalog]);
  processor.processMessages(structuredClone(messages));
  return processor.model.getSurface(messages[0].createSurface.surfaceId);
}

function callsIn(value) {
  if (typeof value !== 'object' || !value) return [];
  return value.call ? [value] : Object.values(value).flatMap(callsIn);
}

test('every example has the data, the components and the results of calls that the reference gives it', () => {
  let compared = 0;
  // That one is not of the basic catalogue, so the reference refuses it.
  for (const { name, messages } of EXAMPLES.filter(({ name }) => name !== 'native-grid')) {
    const ours = bindingsOf(messages);
    const reference = referenceOf(messages);
    assert.deepEqual(ours.surface.read('/'), reference.dataModel.get('/'), name);
    assert.deepEqual(
      [...ours.surface.components.keys()].sort(),
      [...reference.componentsModel.entries].map(([id]) => id).sort(),
      name,
    );
    for (const given of callsIn([...ours.surface.components.values()])) {
      // The reference spells the letters of a quoted word too.
      const theirs = new DataContext(reference, '/').resolveDynamicValue(given);
      const expected = typeof theirs === 'string' ? theirs.replace(/'[AP]Mt'/, 'at') : theirs;
      if (expected === undefined) continue;
      assert.deepEqual(ours.value(given), expected, `${name}: ${JSON.stringify(given)}`);
      compared++;
    }
  }
  assert.ok(compared > 40, `only ${compared} calls were compared`);
});

test('the functions agree with the reference at their edges', () => {
  const messages = [create(), setData('/', { count: 3, user: { name: 'Ana' } })];
  const plural = { zero: 'none', one: 'one', other: 'many' };
  const calls = [
    ...['', 'a', 0, false, [], ['a']].map((value) => call('required', { value })),
    ...['', 'ab', 'abc', 'abcd'].map((value) => call('length', { value, min: 2, max: 3 })),
    ...['', '1', ' 2.5 ', 'x', 0, 3, 4].map((value) => call('numeric', { value, min: 1, max: 3 })),
    ...['a@b.co', 'a@b', 'a b@c.de', '@b.co', 'a@b@c.de', 'a@b.'].map((value) => call('email', { value })),
    ...[0, 1, 2, 1.5].map((value) => call('pluralize', { value, ...plural })),
    ...[{}, { decimals: 1 }, { grouping: false }].map((more) => call('formatNumber', { value: 12345.678, ...more })),
    call('formatCurrency', { value: '1200.5', currency: 'EUR' }),
    ...['2026-02-01T00:05:09+09:00', '2026-12-31T23:59:00Z', 'soon'].map((value) => {
      return call('formatDate', { value, format: 'yy yyyy M MM MMM MMMM d dd E EEEE h hh H HH mm ss a' });
    }),
    call('not', { value: call('or', { values: [false, call('and', { values: [true, false] })] }) }),
    call('formatString', { value: "${/user/name} has ${pluralize(value: ${count}, one: 'it', other: 'them')} \\${x}" }),
  ];
  const reference = new DataContext(referenceOf(messages), '/');
  for (const given of calls) {
    assert.deepEqual(bindingsOf(messages).value(given), reference.resolveDynamicValue(given), JSON.stringify(given));
  }
});

test('numbers and dates are in the language of the chat', () => {
  const german = bindingsOf([create()], 'de');
  assert.equal(german.value(call('formatNumber', { value: 1234.5 })), '1.234,5');
  assert.equal(german.value(call('formatDate', { value: '2026-03-01', format: "d. MMMM 'Uhr'" })), '1. März Uhr');
});

test('an entry outlasts its own answer’s data, and gives way only to what a later answer sends after it', () => {
  const own = part(create(), setData('/', { name: 'given', city: 'given' }));
  const entry = (key, after) => ({ surfaceId: 's', key, value: 'typed', after });
  const dataWith = (surroundings, ...entries) =>
    surfacesOf(own, { ...ALONE, ...surroundings }, entries).map((surface) => surface.read('/'));
  const reset = part(setData('/', { name: '', city: '' }));
  assert.deepEqual(dataWith({ beside: [reset] }, entry('/name', 0)), [{ name: 'typed', city: '' }]);
  assert.deepEqual(dataWith({ after: [reset] }, entry('/name', 0), entry('/city', 1)), [{ name: '', city: 'typed' }]);
  assert.deepEqual(dataWith({ after: [part(create()), reset] }), [{ name: 'given', city: 'given' }]);
  assert.deepEqual(dataWith({ beside: [part(create())] }, entry('/name', 0)), [{ name: 'typed' }]);
  assert.deepEqual(dataWith({ earlier: [part(create())] }), []);
  assert.deepEqual(dataWith({ beside: [part(remove())] }), []);
  assert.deepEqual(dataWith({ after: [part(remove())] }), []);
});

test('an entry does not stand in the way of a later answer’s data', () => {
  const entry = { surfaceId: 's', key: '/address', value: 'typed', after: 0 };
  const [surface] = surfacesOf(part(create()), { ...ALONE, after: [part(setData('/address/city', 'Oslo'))] }, [entry]);
  assert.deepEqual([surface.fault, surface.read('/')], [undefined, { address: { city: 'Oslo' } }]);
});

test('a pattern matches what RegExp matches', () => {
  const atom = fc.constantFrom('a', 'b', '.', '\\d', '[^a]', '\\-', '(a|b1)', '(?:ab)', '\\s', '😀');
  const piece = fc.oneof(
    {
      weight: 4,
      arbitrary: fc
        .tuple(atom, fc.constantFrom('', '', '?', '*', '+', '{2}', '{1,2}', '+?'))
        .map((pair) => pair.join('')),
    },
    fc.constantFrom('^', '$', '\\b', '|', '(?=.*1)', '(?!b)'),
  );
  const text = fc.string({ unit: fc.constantFrom('a', 'b', '1', '-', ' ', '😀'), maxLength: 6 });
  const agrees = fc.property(fc.array(piece, { minLength: 1, maxLength: 5 }), text, (pieces, given) => {
    const pattern = pieces.join('');
    let found;
    try {
      found = matches(pattern, given, { steps: 1e6 });
    } catch (error) {
      fc.pre(!/not safe/.test(error.message));
      throw error;
    }
    assert.equal(found, new RegExp(pattern.replaceAll('\\-', '-'), 'u').test(given));
  });
  assertProperty(agrees, { numRuns: 2000 });
});

test('patterns that A2UI allows and that would hang RegExp take few steps, and a long text no more than allowed', () => {
  for (const pattern of ['.*a.*a.*a.*a.*a.*a.*b', `${'a?'.repeat(50)}${'a'.repeat(50)}b`, `${'(a|a)'.repeat(45)}b`]) {
    const allowance = { steps: 1e6 };
    assert.equal(matches(pattern, 'a'.repeat(1000), allowance), false);
    assert.ok(allowance.steps > 0, pattern);
  }
  const allowance = { steps: 1e5 };
  assert.equal(matches('(?!.*b)c', 'a'.repeat(20_000), allowance), false);
  assert.ok(allowance.steps < 0 && allowance.steps > -1e5, `${allowance.steps}`);
});

test('a text is not read once the steps are used up', () => {
  const text = { [Symbol.iterator]: () => assert.fail('The text was read') };
  assert.equal(matches('a', text, { steps: -1 }), false);
});
