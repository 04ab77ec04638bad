import { html, nothing, type TemplateResult } from 'lit';
import { textButton } from '../common/icons.js';
import { toList, type Ui } from '../common/ui.js';

export interface Welcome {
  suggestions?: string[] | string;
  /** The conversation that the person left for this one, where there is no list to find it in. */
  left?: string;
  send(text: string): Promise<unknown>;
  show(conversationId: string): unknown;
}

/** What an empty conversation shows. */
export function renderWelcome(ui: Ui, { suggestions, left, send, show }: Welcome): TemplateResult {
  const suggest = (text: string): TemplateResult => textButton(text, () => ui.attempt(send(text)));
  return html`<div class="welcome">
    <slot name="greeting"><p class="greeting">${ui.labels.greeting}</p></slot>
    <div class="suggestions">${toList(suggestions, /\n/).map(suggest)}</div>
    ${left ? textButton(ui.labels.lastConversation, () => show(left), 'link') : nothing}
  </div>`;
}
