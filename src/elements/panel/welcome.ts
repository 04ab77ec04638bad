import { html, nothing, type TemplateResult } from 'lit';
import { textButton } from '../common/icons.js';
import { toList, type Ui } from '../common/ui.js';
import { prose } from '../transcript/prose.js';

export interface Welcome {
  /** The host's `welcome`, which takes the greeting's place. */
  message?: string;
  suggestions?: string[] | string;
  /** The conversation that the person left for this one, where there is no list to find it in. */
  left?: string;
  send(text: string): Promise<unknown>;
  show(conversationId: string): unknown;
}

/** It stands before the first message of every conversation. */
export function renderWelcomeMessage(ui: Ui, message: string | undefined): unknown {
  if (!message) return nothing;
  return html`<div class="opening"><div class="answer" part="answer" role="article"
    aria-label=${ui.labels.assistant}>${prose(ui, message, true)}</div></div>`;
}

/** What an empty conversation shows. */
export function renderWelcome(ui: Ui, { message, suggestions, left, send, show }: Welcome): TemplateResult {
  const suggest = (text: string): TemplateResult => textButton(text, () => ui.attempt(send(text)));
  return html`<div class="welcome ${message ? 'with-message' : ''}">
    ${message ? renderWelcomeMessage(ui, message) : html`<slot name="greeting"><p class="greeting">${ui.labels.greeting}</p></slot>`}
    <div class="suggestions">${toList(suggestions, /\n/).map(suggest)}</div>
    ${left ? textButton(ui.labels.lastConversation, () => show(left), 'link') : nothing}
  </div>`;
}
