import { html, nothing, render, type RootPart } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { windowOf } from '../../dom/windows.js';
import { isEqual, type Json, type JsonObject } from '../../model/json.js';
import type { DataPart } from '../../model/parts.js';
import { toProblem } from '../../model/problem.js';
import { icon, ICONS } from '../common/icons.js';
import type { PartView, Ui } from '../common/ui.js';
import { ignoreHeldEnter } from '../interactive/held-key.js';
import type { Lasting } from '../interactive/lasting.js';
import type { Form, Memo, Stage } from './components/spot.js';
import { renderTree } from './components/tree.js';
import { Bindings } from './model/bindings.js';
import { entriesIn, withEntry, type Entry } from './model/entries.js';
import { Budget, malformed } from './model/faults.js';
import { contentOf } from './model/messages.js';
import { findUncreated, surfacesOf, type Surface } from './model/surface.js';
import { ALONE, surroundingsOf, type Surroundings } from './model/surroundings.js';

let lastId = 0;

/** Draws the surfaces that one part creates. */
export class SurfacesView implements Lasting<DataPart>, Stage {
  readonly node = document.createElement('div');
  ui: Ui;
  revealsChecks = false;
  #part!: DataPart;
  #surroundings: Surroundings = ALONE;
  /** What is typed into obscured fields. */
  #secrets: Entry[] = [];
  /** Entries that the part would not take. They stay on screen, and the visitor has been told. */
  #unstored?: Entry[];
  #root?: RootPart;
  #isDrawing = false;
  #isPressed = false;
  readonly #memos = new Map<string, Memo>();
  readonly #reported = new Set<string>();
  readonly #view: PartView;

  constructor(ui: Ui, view: PartView) {
    this.ui = ui;
    this.#view = view;
    this.node.className = 'a2';
    this.node.addEventListener('mousedown', () => this.#pressed());
    this.node.addEventListener('keydown', ignoreHeldEnter, { capture: true });
    const stopFollowing = ui.core.on('change', () => this.#conversationChanged());
    view.signal.addEventListener('abort', () => {
      stopFollowing();
      this.#root?.setConnected(false);
    });
  }

  get isComplete(): boolean {
    return this.#surroundings.status === 'done';
  }

  update(ui: Ui, part: DataPart): void {
    this.ui = ui;
    this.#part = part;
    this.#surroundings = surroundingsOf(ui.core.turns, part) ?? ALONE;
    this.redraw();
  }

  redraw(): void {
    // A field that is taken away loses the focus in the middle of a drawing.
    if (this.#view.signal.aborted || this.#isDrawing) return;
    this.#isDrawing = true;
    try {
      this.#root = render(this.#renderPart(), this.node);
    } finally {
      this.#isDrawing = false;
    }
  }

  memo(surface: Surface, key: string): Memo {
    const name = JSON.stringify([surface.id, key]);
    if (!this.#memos.has(name)) this.#memos.set(name, { id: `a2-${++lastId}` });
    return this.#memos.get(name)!;
  }

  readonly revealChecks = (): void => {
    this.revealsChecks = true;
    this.redraw();
  };

  leave(memo: Memo): void {
    memo.isVisited = true;
    // A message under the field would move what is being clicked from under the pointer.
    if (!this.#isPressed) this.redraw();
  }

  enter({ id: surfaceId, laterMessages: after }: Surface, key: string, value: Json, isSecret: boolean): void {
    const entry = { surfaceId, key, value, after };
    if (isSecret) this.#secrets = withEntry(this.#secrets, entry);
    else this.#store(withEntry(this.#entries, entry));
    this.redraw();
  }

  act({ id, sendsData }: Surface, words: string, action: JsonObject): Promise<boolean> {
    // A message is stored, so a secret goes only with an action that names it.
    const surface = sendsData ? this.#surfacesWith(this.#entries).find((one) => one.id === id) : undefined;
    const sending = this.#view.send(words, { version: 'v0.9', action, dataModel: surface?.read('/') });
    // `send` shows its own failure.
    return sending.then(
      () => true,
      () => false,
    );
  }

  note(surface: Surface | undefined, fault: unknown): unknown {
    const { code, message: cause } = toProblem(fault);
    const remedy = code === 'limit' ? 'Have the agent send less.' : 'Correct what the agent sends.';
    const what = surface ? `The A2UI surface "${surface.id}"` : 'An A2UI surface';
    const message = `${what} is not shown in full, because ${cause.replace(/\.$/, '')}. ${remedy}`;
    if (!this.#reported.has(message)) {
      this.#reported.add(message);
      // A listener may change the element, which must not happen in the middle of a render.
      queueMicrotask(() => this.ui.report({ code: code === 'limit' ? code : 'bad-frame', message }));
    }
    return html`<p class="a2-note aside">${icon(ICONS.alert)}${this.ui.labels.notDrawn}</p>`;
  }

  get #entries(): Entry[] {
    return this.#unstored ?? entriesIn(this.#view.state);
  }

  #store(entries: Entry[]): void {
    const storing = this.#view.setState(entries);
    this.#unstored = isEqual(this.#view.state, entries) ? undefined : entries;
    storing.catch((error) => this.ui.refuse(toProblem(error)));
  }

  #pressed(): void {
    const released = (): void => {
      this.#isPressed = false;
      // After the click that follows.
      setTimeout(() => this.redraw());
    };
    this.#isPressed = true;
    windowOf(this.node).addEventListener('mouseup', released, { once: true, capture: true });
  }

  #conversationChanged(): void {
    // A part that has changed is in no turn, and the transcript is about to give its successor.
    const surroundings = surroundingsOf(this.ui.core.turns, this.#part);
    if (!surroundings || isEqual(surroundings, this.#surroundings)) return;
    this.#surroundings = surroundings;
    this.redraw();
  }

  #renderPart(): unknown {
    try {
      const views = this.#renderSurfaces();
      const fault = this.#faultOfPart();
      return html`${repeat(
        views,
        ({ id }) => id,
        ({ view }) => view,
      )}${fault ? this.note(undefined, fault) : nothing}`;
    } catch (error) {
      return this.note(undefined, error);
    }
  }

  #surfacesWith(entries: Entry[]): Surface[] {
    return surfacesOf(this.#part, this.#surroundings, entries);
  }

  /** Entries must not take a form away. Where they cannot be worked with, only the fields show them. */
  #renderSurfaces(): { id: string; view: unknown }[] {
    const entries = [...this.#entries, ...this.#secrets];
    const [budget, spareBudget] = [new Budget(), new Budget()];
    let given: Surface[] | undefined;
    const withSecrets = this.#secrets.length ? this.#surfacesWith(entries) : undefined;
    return this.#surfacesWith(this.#entries).map((open, at) => {
      const whole = withSecrets?.[at] ?? open;
      const renderPlain = (): unknown => {
        const surface = (given ??= this.#surfacesWith([]))[at]!;
        return this.#renderSurface(surface, spareBudget, { open, whole, checked: surface });
      };
      const otherwise = entries.length ? renderPlain : undefined;
      return { id: open.id, view: this.#renderSurface(open, budget, { open, whole, checked: whole }, otherwise) };
    });
  }

  #renderSurface(surface: Surface, budget: Budget, form: Form, otherwise?: () => unknown): unknown {
    const failed = otherwise ?? ((fault: unknown): unknown => this.note(surface, fault));
    if (surface.fault) return failed(surface.fault);
    try {
      return renderTree(this, new Bindings(surface, budget, this.ui.locale), form);
    } catch (error) {
      return failed(error);
    }
  }

  #faultOfPart(): Error | undefined {
    const { fault, isAwaited } = contentOf(this.#part);
    // The server's second attempt is a part of its own.
    if (isAwaited) return this.isComplete && !this.#surroundings.beside.length ? fault : undefined;
    // The part that created it may not be loaded.
    const uncreated = this.ui.chat.hasOlder ? undefined : findUncreated(this.#part, this.#surroundings);
    return fault ?? (uncreated === undefined ? undefined : malformed(`no createSurface has made "${uncreated}"`));
  }
}
