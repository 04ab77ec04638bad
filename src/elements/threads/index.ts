import { css, html, nothing, type TemplateResult } from 'lit';
import { exportConversation } from '../../client/export.js';
import { AsyncDirective, directive } from 'lit/async-directive.js';
import type { ChildPart } from 'lit/directive.js';
import { repeat } from 'lit/directives/repeat.js';
import type { Chat } from '../../client/chat.js';
import { toProblem } from '../../model/problem.js';
import { download, DOWNLOAD_ICON } from '../common/files.js';
import { iconButton, ICONS, textButton } from '../common/icons.js';
import { inputStyles } from '../common/input.js';
import { isComposing } from '../common/keys.js';
import type { Ui } from '../common/ui.js';

type Thread = Awaited<ReturnType<Chat['conversations']>>[number];
type Props = [ui: Ui, version: number, show: (conversationId: string) => unknown];

export { labels } from './labels.js';

const PENCIL_ICON = 'm4 20 1-5L16 4l4 4L9 19zM13.5 6.5l4 4';
const BIN_ICON = 'M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5m4-5v5';

/** The stored conversations. They are read again whenever `version` changes. */
class Threads extends AsyncDirective {
  #props!: Props;
  #container!: ParentNode;
  #threads?: Thread[];
  #editing?: { id: string; action: 'rename' | 'delete' };

  override update(part: ChildPart, props: Props): unknown {
    const isStale = props[1] !== this.#props?.[1];
    this.#props = props;
    this.#container = part.parentNode as ParentNode;
    if (isStale) void this.#read();
    return this.render(...props);
  }

  render(...[{ labels }]: Props): TemplateResult {
    const threads = this.#threads;
    return html`<div class="threads" tabindex="-1">
      ${threads?.length === 0 ? html`<p class="aside">${labels.noConversations}</p>` : nothing}
      <ul aria-label=${labels.conversations}>${repeat(threads ?? [], ({ id }) => id, this.#renderRow)}</ul>
    </div>`;
  }

  readonly #renderRow = (thread: Thread): TemplateResult => {
    const [{ chat }] = this.#props;
    const action = this.#editing?.id === thread.id ? this.#editing.action : undefined;
    const content = { rename: this.#renderRename, delete: this.#renderDelete, none: this.#renderThread }[
      action ?? 'none'
    ];
    const pressed = (event: KeyboardEvent): void => {
      if (!action || event.key !== 'Escape' || isComposing(event)) return;
      event.stopPropagation();
      this.#edit(thread);
    };
    return html`<li class=${action ?? ''} data-id=${thread.id} ?data-current=${thread.id === chat.head?.id} @keydown=${pressed}>${content(thread)}</li>`;
  };

  readonly #renderThread = (thread: Thread): TemplateResult => {
    const [ui, , show] = this.#props;
    const { labels, locale, chat } = ui;
    const title = thread.title || labels.untitled;
    const date = new Date(thread.updatedAt);
    const isToday = date.toDateString() === new Date().toDateString();
    const when = date.toLocaleString(locale, isToday ? { timeStyle: 'short' } : { dateStyle: 'medium' });
    const save = async (): Promise<void> => {
      const messages = await exportConversation(chat, thread.id);
      download(`${title.slice(0, 60)}.json`, JSON.stringify({ id: thread.id, title, messages }, null, 2));
    };
    return html`
      <button type="button" class="thread" aria-current=${thread.id === chat.head?.id} @click=${() => show(thread.id)}>
        <bdi>${title}</bdi>
        <span class="aside">${thread.busy ? labels.answering : when}</span>
      </button>
      <div class="tools" role="group" aria-label=${title}>
        ${iconButton(labels.rename, PENCIL_ICON, () => this.#edit(thread, 'rename'))}
        ${iconButton(labels.export, DOWNLOAD_ICON, () => ui.attempt(save()))}
        ${iconButton(labels.delete, BIN_ICON, () => this.#edit(thread, 'delete'))}
      </div>`;
  };

  readonly #renderRename = (thread: Thread): TemplateResult => {
    const [{ labels, chat }] = this.#props;
    const save = (): void => {
      const title = this.#find(thread)!.querySelector('input')!.value.trim();
      void this.#change(thread, title ? chat.renameConversation(thread.id, title) : Promise.resolve());
    };
    const pressed = (event: KeyboardEvent): void => {
      if (event.key !== 'Enter' || isComposing(event)) return;
      event.preventDefault();
      save();
    };
    return html`<input dir="auto" aria-label=${labels.title} value=${thread.title ?? ''} @keydown=${pressed} />
      ${iconButton(labels.save, ICONS.check, save)}${iconButton(labels.cancel, ICONS.close, () => this.#edit(thread))}`;
  };

  readonly #renderDelete = (thread: Thread): TemplateResult => {
    const [{ labels, chat }] = this.#props;
    return html`<p id="doomed"><bdi>${thread.title || labels.untitled}</bdi><span class="aside">${labels.confirmDelete}</span></p>
      <button type="button" class="pill" aria-describedby="doomed" @click=${() => this.#edit(thread)}>${labels.cancel}</button>
      ${textButton(labels.delete, () => this.#change(thread, chat.deleteConversation(thread.id)), 'pill erase')}`;
  };

  #find({ id }: Thread): HTMLElement | undefined {
    return [...this.#container.querySelectorAll<HTMLElement>('.threads li')].find((row) => row.dataset.id === id);
  }

  #edit(thread: Thread, action?: 'rename' | 'delete'): void {
    this.#editing = action && { id: thread.id, action };
    this.#redraw();
    const control = this.#find(thread)?.querySelector<HTMLElement>('input, button');
    (control ?? this.#container.querySelector<HTMLElement>('.threads'))?.focus({ preventScroll: true });
    if (control instanceof HTMLInputElement) control.select();
  }

  async #change(thread: Thread, work: Promise<void>): Promise<void> {
    await this.#props[0].attempt(work);
    await this.#read();
    this.#edit(thread);
  }

  async #read(): Promise<void> {
    const [ui] = this.#props;
    try {
      this.#threads = await ui.chat.conversations();
      this.#redraw();
    } catch (error) {
      ui.refuse(toProblem(error));
    }
  }

  #redraw(): void {
    if (this.isConnected) this.setValue(this.render(...this.#props));
  }
}

export const renderThreads = directive(Threads);

export const styles = [
  inputStyles,
  css`
    .threads {
      padding: 8px;
    }
    .threads > p {
      padding: 40px 0;
      text-align: center;
    }
    .threads ul {
      max-width: 764px;
      margin: 0 auto;
      padding: 0;
    }
    .threads li {
      display: flex;
      align-items: center;
      gap: 4px;
      min-height: 56px;
      margin-bottom: 2px;
      padding-inline-end: 6px;
      border-radius: var(--_radius);
      line-height: 1.35;
    }
    .threads li:hover {
      background: var(--_surface);
    }
    .threads li[data-current] {
      background: var(--_tint);
    }
    .thread,
    .threads li > p {
      flex: 1;
      min-width: 0;
      padding: 8px 11px;
      border-radius: inherit;
      text-align: start;
    }
    .threads bdi {
      display: block;
      width: fit-content;
      max-width: 100%;
      overflow: hidden;
      font-weight: 500;
      text-overflow: ellipsis;
      white-space: nowrap;
    }
    .threads .rename {
      padding-inline-start: 6px;
    }
    .tools {
      display: flex;
    }
    .tools svg {
      width: 16px;
      height: 16px;
    }
    @media (hover: hover) {
      .threads li:not(:hover, :focus-within, [data-current]) .tools {
        opacity: 0;
      }
    }
    @media (forced-colors: active) {
      [aria-current='true'] {
        border: 2px solid Highlight;
      }
    }
    .erase {
      border-color: currentColor;
      color: var(--_danger);
    }
  `,
];
