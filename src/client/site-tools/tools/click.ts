import type { BuiltInTool } from '../../page-tools/built-in.js';
import { acting } from '../actions/plan.js';
import { pressing } from '../actions/pressing.js';
import { elementOf } from '../actions/reach.js';
import type { Site } from '../site.js';

export const REF_SCHEMA = { type: 'string', description: 'From the latest reading, such as e12.' };

export function clickTool(site: Site): BuiltInTool {
  return {
    title: site.labels.press,
    description:
      'Presses a link, button, tab or option, and gives the reading that follows, also of a new page. ' +
      'The chat asks the visitor to approve whatever sends a form or may change something.',
    inputSchema: { type: 'object', properties: { ref: REF_SCHEMA }, required: ['ref'] },
    ...acting(site, 'click', ({ ref }) => pressing(elementOf(ref, site.refs), site.labels)),
  };
}
