// What the view of each component is given.
import { isObject, type Json, type JsonObject } from '../../../model/json.js';
import type { Ui } from '../../common/ui.js';
import type { Bindings } from '../model/bindings.js';
import type { Component, Surface } from '../model/surface.js';

/** What a control remembers for as long as the page shows it. */
export interface Memo {
  /** Unique in the page. */
  readonly id: string;
  /** The visitor has been to it, so its checks may speak. */
  isVisited?: boolean;
  isSending?: boolean;
  /** The URL that the visitor agreed to load, and one that did not load. */
  allowed?: string;
  broken?: string;
  filter?: string;
}

/** What components ask of the view of their part. */
export interface Stage {
  readonly ui: Ui;
  /** The answer is whole, so what is missing will not come. */
  readonly isComplete: boolean;
  memo(surface: Surface, key: string): Memo;
  redraw(): void;
  /** The visitor has tried to go on, so every field says what it lacks. */
  readonly revealsChecks: boolean;
  readonly revealChecks: () => void;
  /** The visitor has left a field. */
  leave(memo: Memo): void;
  /** A secret stays in the page's memory. */
  enter(surface: Surface, key: string, value: Json, isSecret: boolean): void;
  /** Sends an action as the visitor's message. Resolves with whether it is stored. */
  act(surface: Surface, words: string, action: JsonObject): Promise<boolean>;
  /** A plain note in the place of something, whose cause the host hears. */
  note(surface: Surface, fault: unknown): unknown;
}

/** The states of a surface that are read beside that of the bindings, which has no secrets and may have no entries. */
export interface Form {
  /** With what the visitor has entered, but for secrets. */
  open: Surface;
  /** With the secrets too. It is for obscured fields, and the context of an action. */
  whole: Surface;
  /** What the conditions of checks go by. */
  checked: Surface;
}

/** What a component takes from those around it. */
export interface Nesting {
  bindings: Bindings;
  form: Form;
  isInButton?: boolean;
  /** It is the trigger of a modal or inside one, and this is all that a press does. */
  opens?: (event: Event) => void;
}

/** One component in one place. A list draws the same component in several. */
export interface Spot extends Nesting {
  stage: Stage;
  component: Component;
  /** Tells this place from all others in its surface. */
  key: string;
  /** Draws another component inside this one. */
  draw(id: Json | undefined, nesting?: Partial<Nesting>): unknown;
}

export function memoOf({ stage, bindings, key }: Spot): Memo {
  return stage.memo(bindings.surface, key);
}

export function remember(spot: Spot, values: Partial<Memo>): void {
  Object.assign(memoOf(spot), values);
  spot.stage.redraw();
}

/** A property's value if it is one of these words. The first is the default. */
export function oneOf<Word extends string>(value: Json | undefined, ...words: [Word, ...Word[]]): Word {
  return words.find((word) => word === value) ?? words[0];
}

export function objectsIn(value: Json | undefined): JsonObject[] {
  return Array.isArray(value) ? value.filter(isObject) : [];
}

/** What the agent gives for screen readers, or nothing. */
export function spoken({ component, bindings }: Spot, what: 'label' | 'description' = 'label'): string | undefined {
  return (isObject(component.accessibility) && bindings.text(component.accessibility[what])) || undefined;
}

/** The message of the first check that fails. */
export function failedCheck({ component, bindings, form, stage }: Spot): string | undefined {
  const checked = bindings.over(form.checked);
  // All are worked out, so that a faulty one shows at once, and not when the visitor has got to it.
  const [failed] = objectsIn(component.checks).filter((check) => !checked.value(check.condition ?? check));
  return failed && (bindings.text(failed.message) || stage.ui.labels.wrongFormat);
}
