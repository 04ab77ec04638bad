import { isObject } from '../../../model/json.js';
import type { BuiltInTool } from '../../page-tools/built-in.js';
import { Refusal } from '../actions/action.js';
import { filling, type Entry } from '../actions/filling.js';
import { acting } from '../actions/plan.js';
import { pressNeedsApproval } from '../actions/pressing.js';
import { elementOf } from '../actions/reach.js';
import type { Site } from '../site.js';
import { REF_SCHEMA } from './click.js';

const MOST_FIELDS = 100;
const SHAPE = `Give fields as a list of 1 to ${MOST_FIELDS} entries, such as [{"ref": "e12", "value": "text"}].`;

/** A value as `Entry` has it. Several choices stand on a line each. */
export function toEntryValue(value: unknown): string {
  if (Array.isArray(value)) return value.map(toEntryValue).join('\n');
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return `${value}`;
  throw new Refusal(
    'Give each value as text, as the label of a choice, or as true or false. To empty a field, give "".',
  );
}

function entriesOf(site: Site, fields: unknown): Entry[] {
  if (!Array.isArray(fields) || !fields.length || fields.length > MOST_FIELDS) throw new Refusal(SHAPE);
  return fields.map((entry: unknown) => {
    if (!isObject(entry)) throw new Refusal(SHAPE);
    return { field: elementOf(entry.ref, site.refs), value: toEntryValue(entry.value) };
  });
}

export function fillTool(site: Site): BuiltInTool {
  const value = {
    anyOf: [{ type: 'string' }, { type: 'boolean' }],
    description: 'The text, the label of a choice (one on each line for several), or true or false for a box.',
  };
  return {
    title: site.labels.fillIn,
    description: 'Fills in fields of the page, in order, and gives the reading that follows. It sends no form.',
    inputSchema: {
      type: 'object',
      properties: {
        fields: {
          type: 'array',
          items: { type: 'object', properties: { ref: REF_SCHEMA, value }, required: ['ref', 'value'] },
        },
      },
      required: ['fields'],
    },
    ...acting(site, 'fill', ({ fields }) => filling(entriesOf(site, fields), pressNeedsApproval)),
  };
}
