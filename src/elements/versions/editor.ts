import { css, html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import { ref } from 'lit/directives/ref.js';
import type { Message } from '../../model/conversation.js';
import { textOf } from '../../model/parts.js';
import { breakable } from '../common/breakable.js';
import { editField } from '../common/fields.js';
import { textButton } from '../common/icons.js';
import { isComposing, isSendKey } from '../common/keys.js';
import type { Ui } from '../common/ui.js';

function fitToText(field: HTMLTextAreaElement): void {
  field.style.height = 'auto';
  field.style.height = `${field.scrollHeight}px`;
}

function fitOnceDrawn(element: Element | undefined): void {
  // The field is not in the page until the render is over.
  if (element) queueMicrotask(() => fitToText(element as HTMLTextAreaElement));
}

/** A box that comes back with a page or a panel takes no focus, so this is for the one that the visitor opens. */
export function focusEditor(root: ParentNode): void {
  const field = root.querySelector<HTMLTextAreaElement>('.editor textarea');
  field?.focus();
  field?.setSelectionRange(field.value.length, field.value.length);
}

/**
 * The box stays open, with its text, if the edit is refused. A message can become fixed while it is open, as when a
 * person writes. What was typed can then go as a new message.
 */
export function renderEditor(ui: Ui, message: Message, isFixed: boolean): TemplateResult {
  const { labels, chat, fields } = ui;
  const name = editField(message.id);
  const within = (event: Event): Element => (event.target as Element).closest('.turn')!;

  const send = async (event: Event): Promise<void> => {
    const field = within(event).querySelector('textarea')!;
    const keepsFiles = !isFixed && message.parts.some(({ type }) => type === 'file');
    const isEmpty = !field.value.trim() && !keepsFiles;
    if (field.readOnly || isEmpty) return;
    field.readOnly = true;
    const isSent = await ui.attempt(isFixed ? chat.send(field.value) : chat.edit(message.id, field.value));
    field.readOnly = false;
    if (!isSent) return;
    fields.spend(name);
    await ui.startEditing(undefined);
  };

  const cancel = async (event: Event): Promise<void> => {
    const turn = within(event);
    fields.write(name, undefined);
    await ui.startEditing(undefined);
    turn.querySelector<HTMLElement>('.edit')?.focus();
  };

  const changed = (event: Event): void => {
    const field = event.target as HTMLTextAreaElement;
    fields.write(name, field.value);
    fitToText(field);
  };

  const pressed = (event: KeyboardEvent): void => {
    const isSend = isSendKey(event);
    if (!isSend && (event.key !== 'Escape' || isComposing(event))) return;
    event.preventDefault();
    // Escape would close a launcher's panel too.
    event.stopPropagation();
    void (isSend ? send(event) : cancel(event));
  };

  return html`<div class="editor">
    <textarea rows="1" dir="auto" aria-label=${labels.editMessage} data-field=${name} .value=${live(fields.read(name) ?? '')}
      ${ref(fitOnceDrawn)} @keydown=${pressed} @input=${changed}></textarea>
    ${isFixed ? html`<p class="aside">${labels.notEditable}</p>` : nothing}
    <div>${textButton(labels.cancelEdit, cancel)}${textButton(isFixed ? labels.sendAsNew : labels.send, send, 'pill primary')}</div>
  </div>
  <div class="bubble as-sent" part="user-message" dir="auto">${breakable(textOf(message.parts))}</div>`;
}

export const editorStyles = css`
  .editor {
    width: 100%;
    padding: 10px 10px 10px 14px;
    border: 1px solid var(--_edge);
    border-radius: calc(var(--_radius) * 1.5);
    background: var(--_raised);
  }
  .editor:focus-within {
    border-color: var(--_link);
  }
  .editor textarea {
    display: block;
    width: 100%;
    max-height: 40vh;
    padding: 0;
    border: 0;
    outline: 0;
    background: none;
    font-size: max(16px, 1em);
    resize: none;
  }
  .editor > div {
    display: flex;
    flex-wrap: wrap;
    justify-content: end;
    gap: 8px;
    margin-top: 8px;
  }
  @media screen {
    .as-sent {
      display: none;
    }
  }
  @media print {
    .editor,
    .as-sent:empty {
      display: none;
    }
  }
`;
