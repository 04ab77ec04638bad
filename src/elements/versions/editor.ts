import { css, html, type TemplateResult } from 'lit';
import { ref } from 'lit/directives/ref.js';
import type { Message } from '../../model/conversation.js';
import { textOf } from '../../model/parts.js';
import { textButton } from '../common/icons.js';
import { isComposing, isSendKey } from '../common/keys.js';
import type { Ui } from '../common/ui.js';

/** What is typed so far. The box is drawn anew when a launcher's panel opens again. */
const typed = new WeakMap<Message, string>();

function fitToText(field: HTMLTextAreaElement): void {
  field.style.height = 'auto';
  field.style.height = `${field.scrollHeight}px`;
}

function start(element: Element | undefined): void {
  const field = element as HTMLTextAreaElement | undefined;
  // The field is not in the page until the render is over.
  queueMicrotask(() => {
    if (!field) return;
    fitToText(field);
    field.focus();
    field.setSelectionRange(field.value.length, field.value.length);
  });
}

/** The box stays open, with its text, if the edit is refused. */
export function renderEditor(ui: Ui, message: Message): TemplateResult {
  const { labels, chat } = ui;
  const within = (event: Event): Element => (event.target as Element).closest('.turn')!;

  const send = async (event: Event): Promise<void> => {
    const field = within(event).querySelector('textarea')!;
    const isEmpty = !field.value.trim() && !message.parts.some(({ type }) => type === 'file');
    if (field.readOnly || isEmpty) return;
    field.readOnly = true;
    const isSent = await ui.attempt(chat.edit(message.id, field.value));
    field.readOnly = false;
    if (isSent) await ui.startEditing(undefined);
  };

  const cancel = async (event: Event): Promise<void> => {
    const turn = within(event);
    typed.delete(message);
    await ui.startEditing(undefined);
    turn.querySelector<HTMLElement>('.edit')?.focus();
  };

  const changed = (event: Event): void => {
    const field = event.target as HTMLTextAreaElement;
    typed.set(message, field.value);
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
    <textarea rows="1" dir="auto" aria-label=${labels.editMessage} .value=${typed.get(message) ?? textOf(message.parts)}
      ${ref(start)} @keydown=${pressed} @input=${changed}></textarea>
    <div>${textButton(labels.cancelEdit, cancel)}${textButton(labels.send, send, 'pill primary')}</div>
  </div>
  <div class="bubble as-sent" part="user-message" dir="auto">${textOf(message.parts)}</div>`;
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
