// The message with which a Chat node asks for an approval.
import { parseJson, type Json } from '../../model/json.js';
import { asText, object, objects, string } from '../common/wire.js';

export interface Buttons {
  text: string;
  buttons: { label: string; link: string }[];
  /** The node takes no typed reply. */
  blocksInput: boolean;
}

const ENTITIES: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>', '&quot;': '"', '&#39;': "'" };

/** n8n escapes a label for HTML. */
function labelOf(text: Json | undefined): string {
  return asText(text).replace(/&#?\w+;/g, (entity) => ENTITIES[entity] ?? entity);
}

/** It comes as an object, or as the JSON text of one. */
export function buttonsIn(value: Json | undefined): Buttons | undefined {
  const { type, text, buttons, blockUserInput } = object(typeof value === 'string' ? parseJson(value) : value);
  if (type !== 'with-buttons') return undefined;
  const all = objects(buttons).map((button) => ({ label: labelOf(button.text), link: string(button.link) ?? '' }));
  return {
    text: asText(text),
    buttons: all.filter(({ label, link }) => label && link),
    blocksInput: blockUserInput === true,
  };
}

/** With no socket, what follows a press could not be shown, so each button is a link. */
export function asMarkdown({ text, buttons }: Buttons): string {
  const links = buttons.map(({ label, link }) => {
    return `- [${label.replace(/[\\[\]*_`<&]/g, '\\$&')}](<${link.replace(/[\s<>\\]/g, encodeURIComponent)}>)`;
  });
  return [text, links.join('\n')].filter(Boolean).join('\n\n');
}
