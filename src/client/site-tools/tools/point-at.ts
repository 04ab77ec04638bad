import type { BuiltInTool } from '../../page-tools/built-in.js';
import type { Action } from '../actions/action.js';
import { acting } from '../actions/plan.js';
import { bringIntoView, elementOf } from '../actions/reach.js';
import { mention, nameOf } from '../reading/items.js';
import { shorten } from '../reading/words.js';
import type { Site } from '../site.js';
import { REF_SCHEMA } from './click.js';

const LONGEST_NOTE = 200;

function pointing(element: Element, words: unknown): Action {
  const note = typeof words === 'string' ? shorten(words.trim(), LONGEST_NOTE) : undefined;
  bringIntoView(element);
  return {
    elements: [element],
    needsApproval: false,
    summary: [nameOf(element), note].filter(Boolean).join(': '),
    seal: '',
    pointing: { note },
    perform: () => `The visitor sees the ${mention(element)} marked.`,
  };
}

export function pointAtTool(site: Site): BuiltInTool {
  return {
    title: site.labels.pointAt,
    description: 'Scrolls to something on the page, and marks it for the visitor.',
    inputSchema: {
      type: 'object',
      properties: { ref: REF_SCHEMA, note: { type: 'string', description: 'A few words to show beside it.' } },
      required: ['ref'],
    },
    ...acting(site, 'point_at', ({ ref, note }) => pointing(elementOf(ref, site.refs), note)),
  };
}
