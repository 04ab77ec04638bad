import { html, nothing, type TemplateResult } from 'lit';
import { icon, iconButton, ICONS } from '../common/icons.js';
import { fill } from '../common/labels.js';
import type { Ui } from '../common/ui.js';

export interface Header {
  heading: string;
  subheading?: string;
  /** The list of conversations has the transcript's place. */
  showsThreads: boolean;
  /** Without it, there is no button for the list. */
  toggleThreads?: () => void;
  /** Without it, there is no button for a new conversation. */
  startOver?: () => void;
  /** Without it, there is no button that closes the panel. */
  close?: () => void;
}

export function renderHeader(
  ui: Ui,
  { heading, subheading, showsThreads, toggleThreads, startOver, close }: Header,
): TemplateResult {
  const { labels } = ui;
  const { person } = ui.core.head ?? {};
  const line = person ? fill(labels.withPerson, { name: person.name }) : subheading;
  const threadsButton = html`<button type="button" class="icon" aria-label=${labels.conversations}
    title=${labels.conversations} aria-expanded=${showsThreads} @click=${toggleThreads}>${icon(ICONS.list)}</button>`;
  return html`<div class="header" part="header">
    ${toggleThreads ? threadsButton : nothing}
    <slot name="avatar"></slot>
    <div class="titles">
      <h2>${showsThreads ? labels.conversations : heading}</h2>
      ${line && !showsThreads ? html`<p class="aside">${line}</p>` : nothing}
    </div>
    <slot name="header-actions"></slot>
    ${startOver ? iconButton(labels.newConversation, ICONS.compose, startOver) : nothing}
    ${close ? iconButton(labels.close, ICONS.close, close) : nothing}
  </div>`;
}
