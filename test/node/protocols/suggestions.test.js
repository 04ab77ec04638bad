import assert from 'node:assert/strict';
import { test } from 'node:test';
import { repliesIn } from '../../../src/model/named-data.ts';
import { Decoding, withFields } from '../../support/decode.js';

const suggestions = ['Yes', 'No'];

const EVENTS = {
  'ai-sdk': { type: 'data-suggestions', data: suggestions, transient: true },
  'ag-ui': { type: 'CUSTOM', name: 'suggestions', value: suggestions },
  langgraph: withFields({ event: 'custom' }, { type: 'suggestions', suggestions }),
  flowai: { type: 'custom', event_type: 'suggestions', data: suggestions },
  inkeep: { type: 'data-component', data: { name: 'suggestions', props: { suggestions } } },
  chatkit: { type: 'client_effect', name: 'suggestions', data: { suggestions } },
};

for (const [protocol, event] of Object.entries(EVENTS)) {
  test(`${protocol} has an event for suggested replies`, () => {
    assert.deepEqual(new Decoding(protocol).feed(event).parts.map(repliesIn), [suggestions]);
  });
}
