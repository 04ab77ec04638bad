import { css, html, nothing } from 'lit';
import { windowOf } from '../../../dom/windows.js';
import { safeLink } from '../../../markdown/urls.js';
import { isObject, type Json, type JsonObject } from '../../../model/json.js';
import { toProblem } from '../../../model/problem.js';
import { breakable } from '../../common/breakable.js';
import { humanize } from '../../common/names.js';
import { Budget, malformed } from '../model/faults.js';
import { failedCheck, memoOf, oneOf, remember, spoken, type Spot } from './spot.js';

type Press = (event: Event) => unknown;

const CLASSES = { default: 'pill', primary: 'pill primary', borderless: 'pill a2-borderless' };

const CONTROLS = 'button, a, input, textarea, label, dialog, audio, video';

/** A click on a control inside a button is that control's alone. */
export function ownClicks(press: Press): Press {
  return (event) => {
    // The path, since the inner control may have been drawn anew by now.
    const control = event.composedPath().find((node) => (node as Partial<Element>).matches?.(CONTROLS));
    return control === event.currentTarget ? press(event) : undefined;
  };
}

/** Nothing, if it cannot be worked out. An entry may be the cause, so the surface stays for the visitor to change it. */
function contextOf({ stage, bindings, form }: Spot, name: string, context: Json | undefined): JsonObject | undefined {
  try {
    return bindings.over(form.whole, new Budget()).fields(context);
  } catch (error) {
    const { code, message: cause } = toProblem(error);
    const message = `The A2UI action "${name}" was not sent, because ${cause.replace(/\.$/, '')}. Correct its context.`;
    stage.ui.refuse({ code: code === 'limit' ? code : 'bad-frame', message });
    return undefined;
  }
}

function sending(spot: Spot, { name, context }: JsonObject): Press {
  const { stage, bindings, component } = spot;
  if (typeof name !== 'string') throw malformed(`the event of the button "${component.id}" has no name`);
  return async (event) => {
    const resolved = contextOf(spot, name, context);
    if (!resolved) return;
    const button = event.currentTarget as HTMLElement;
    const words = button.ariaLabel ?? button.innerText.replace(/\s+/g, ' ').trim();
    const { surface } = bindings;
    const timestamp = new Date().toISOString();
    const action = { name, surfaceId: surface.id, sourceComponentId: component.id, timestamp, context: resolved };
    remember(spot, { isSending: true });
    const isSent = await stage.act(surface, words || humanize(name), action);
    remember(spot, { isSending: false });
    // The answer is behind it.
    if (isSent) button.closest('dialog')?.close();
  };
}

function calling({ bindings }: Spot, call: JsonObject): Press | undefined {
  if (call.call !== 'openUrl') return () => undefined;
  const url = safeLink(bindings.text(isObject(call.args) ? call.args.url : undefined));
  if (!url) return undefined;
  return (event) => windowOf(event.currentTarget as Node).open(url, '_blank', 'noopener,noreferrer');
}

/** Nothing, for a link that Markdown would not make live either. */
function pressOf(spot: Spot): Press | undefined {
  if (spot.opens) return spot.opens;
  const { event, functionCall } = isObject(spot.component.action) ? spot.component.action : ({} as JsonObject);
  if (isObject(event)) return sending(spot, event);
  if (isObject(functionCall)) return calling(spot, functionCall);
  throw malformed(`the action of the button "${spot.component.id}" has neither an event nor a functionCall`);
}

/** A name for a button that shows an icon or a picture alone. */
function impliedName({ component, bindings }: Spot): string | undefined {
  const child = bindings.surface.components.get(component.child as string);
  if (child?.component !== 'Icon' && child?.component !== 'Image') return undefined;
  const event: Json | undefined = isObject(component.action) ? component.action.event : undefined;
  const name = bindings.value(child.description ?? (isObject(event) ? event.name : child.name));
  return humanize(typeof name === 'string' ? name : component.id);
}

export function renderButton(spot: Spot): unknown {
  const { component, stage } = spot;
  const content = spot.draw(component.child, { isInButton: true });
  // The trigger that holds it is the button.
  if (spot.opens && spot.isInButton) return content;
  const press = pressOf(spot);
  const failure = failedCheck(spot);
  const { id, isSending } = memoOf(spot);
  const look = CLASSES[oneOf(component.variant, 'default', 'primary', 'borderless')];
  const isDisabled = !!failure || !press;
  // With `disabled` it would lose the focus, and a screen reader would not get to its reason.
  return html`<div class="a2-button">
    <button type="button" class=${look} aria-disabled=${isDisabled || nothing} aria-describedby=${failure ? id : nothing}
      aria-label=${spoken(spot) ?? impliedName(spot) ?? nothing} title=${spoken(spot, 'description') ?? nothing}
      @click=${isSending ? nothing : ownClicks(isDisabled ? stage.revealChecks : press)}>${content}</button>
    ${failure ? html`<p class="aside" id=${id} dir="auto">${breakable(failure)}</p>` : nothing}
  </div>`;
}

export const buttonStyles = css`
  .a2-button {
    display: flex;
    flex-direction: column;
    gap: 4px;
    max-width: 100%;
  }
  .a2-button > .pill {
    display: flex;
    align-items: center;
    justify-content: center;
    min-height: 36px;
    line-height: 1.3;
  }
  .a2-button > .aside {
    contain: inline-size;
    line-height: 1.35;
  }
  .a2-row > .a2-button:has(.aside) {
    min-width: min(10em, 100%);
  }
  .a2-button > .a2-borderless {
    border-color: transparent;
    background: none;
    color: var(--_link);
  }
  .a2-button > [aria-disabled] {
    opacity: 0.5;
    cursor: default;
  }
`;
