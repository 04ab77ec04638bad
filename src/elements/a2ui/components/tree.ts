// Walks a surface from its root. All is worked out before anything is drawn, so that a fault leaves no half of it.
import { html, nothing } from 'lit';
import type { Json } from '../../../model/json.js';
import type { Bindings } from '../model/bindings.js';
import { checkLimit, malformed } from '../model/faults.js';
import { renderButton } from './button.js';
import { renderChoicePicker } from './choices.js';
import { renderCheckBox, renderDateTimeInput, renderSlider, renderTextField } from './fields.js';
import { renderIcon } from './icon.js';
import { renderCard, renderColumn, renderDivider, renderList, renderRow } from './layout.js';
import { renderAudioPlayer, renderImage, renderVideo } from './media.js';
import { renderModal } from './modal.js';
import type { Form, Nesting, Spot, Stage } from './spot.js';
import { renderTabs } from './tabs.js';
import { renderText } from './text.js';

const CATALOGUE: Record<string, (spot: Spot) => unknown> = {
  Text: renderText,
  Image: renderImage,
  Icon: renderIcon,
  Video: renderVideo,
  AudioPlayer: renderAudioPlayer,
  Divider: renderDivider,
  Row: renderRow,
  Column: renderColumn,
  List: renderList,
  Card: renderCard,
  Tabs: renderTabs,
  Modal: renderModal,
  Button: renderButton,
  TextField: renderTextField,
  CheckBox: renderCheckBox,
  ChoicePicker: renderChoicePicker,
  Slider: renderSlider,
  DateTimeInput: renderDateTimeInput,
};

/** A component of another catalogue leaves a note, and still shows what is inside it. */
function renderUnknown(spot: Spot): unknown {
  const { component: name, children } = spot.component;
  const note = spot.stage.note(spot.bindings.surface, malformed(`"${name}" is no component of the basic catalogue`));
  return children ? html`<div class="a2-column">${note}${renderColumn(spot)}</div>` : note;
}

/** `above` has the keys of the components that it is inside. */
function draw(stage: Stage, id: Json | undefined, nesting: Nesting, above: string[]): unknown {
  const { surface, budget, base } = nesting.bindings;
  budget.spend('components');
  checkLimit('levels of nesting', above.length + 1);
  if (typeof id !== 'string') throw malformed(`the component ${above.at(-1)} does not name its child by an id`);
  const component = surface.components.get(id);
  if (!component) return stage.isComplete ? stage.note(surface, malformed(`it has no component "${id}"`)) : nothing;
  const key = `"${id}" at ${base}`;
  budget.read(key + JSON.stringify(component));
  if (above.includes(key)) throw malformed(`the component "${id}" is inside itself`);
  const drawInside: Spot['draw'] = (childId, changes) =>
    draw(stage, childId, { ...nesting, ...changes }, [...above, key]);
  const render = Object.hasOwn(CATALOGUE, component.component) ? CATALOGUE[component.component]! : renderUnknown;
  return render({ ...nesting, stage, component, key, draw: drawInside });
}

/** Throws if the surface cannot be drawn. */
export function renderTree(stage: Stage, bindings: Bindings, form: Form): unknown {
  return draw(stage, 'root', { bindings, form }, []);
}
