// What pressing a control does, and whether the visitor is asked first.
import { formOf, isSubmitter } from '../page/forms.js';
import { addressOf, isOfThisSite, isPlainLink, isSameDocument, methodsOf, targetOf } from '../page/links.js';
import { BOX_ROLES, roleOf } from '../page/roles.js';
import { isFileField, isNativeField } from '../page/state.js';
import { is, lineageOf, windowOf } from '../page/tree.js';
import { visibleText } from '../page/visibility.js';
import { goesTo, type SiteLabels } from '../labels.js';
import { identityOf, mention, nameOf } from '../reading/items.js';
import { shorten } from '../reading/words.js';
import { Refusal, type Action } from './action.js';
import { noteDeparture } from './departure.js';
import { press } from './events.js';
import { checkUsable } from './reach.js';
import { describeSending, submitting } from './submitting.js';

const UNFOLDING = 'summary, [role=tab], [aria-expanded], [aria-haspopup]:not([aria-haspopup=false]), [popovertarget]';
const SCRIPTED = '[onclick], [role=button]';
const CHOOSING = ['option', 'combobox', ...BOX_ROLES];
/** What says which record a button is about. */
const RECORD = 'tr, li, article, dialog, [role=row], [role=listitem], [role=dialog], [role=alertdialog]';
const LONGEST_CONTEXT = 300;

export const ONLY_THIS_SITE =
  'Only pages of this site can be opened. If the visitor needs another, give them its link.';

/** A press goes on to the link or the button that a control is inside. */
function activatedBy(element: Element): Element {
  return lineageOf(element).find((around) => around.matches('a[href], area[href]') || isSubmitter(around)) ?? element;
}

export function pressNeedsApproval(element: Element): boolean {
  const activated = activatedBy(element);
  if (isSubmitter(activated) || methodsOf(activated).length) return true;
  const url = targetOf(activated);
  if (url && !isSameDocument(url, activated.ownerDocument)) return !isPlainLink(activated);
  const isHarmless = element.matches(UNFOLDING) || isNativeField(element) || CHOOSING.includes(roleOf(element) ?? '');
  return !isHarmless && !isPlainLink(element);
}

function follow(link: Element, pressed: Element, url: URL): void {
  const target = link.getAttribute('target');
  // A new tab would be blocked as a pop-up, and the agent could not read it.
  if (target === '_blank') link.setAttribute('target', '_self');
  const isFollowed = press(pressed);
  if (target === '_blank') link.setAttribute('target', target);
  const staysHere = isSameDocument(url, link.ownerDocument) || link.hasAttribute('download');
  if (isFollowed && !staysHere && (!target || target.startsWith('_'))) noteDeparture(windowOf(link), 'expected');
}

export function pressing(element: Element, labels: SiteLabels): Action {
  if (is(element, 'form')) return submitting(element, undefined, labels);
  if (isFileField(element)) throw new Refusal('Only the visitor can choose a file. Point at the field, and ask them.');
  const activated = activatedBy(element);
  const url = targetOf(activated);
  if (url && !isOfThisSite(url)) throw new Refusal(`That link leaves this site. ${ONLY_THIS_SITE}`);
  checkUsable(element);
  if (isSubmitter(activated)) return submitting(activated.form!, activated, labels);
  const needsApproval = pressNeedsApproval(element);
  const record = lineageOf(element).find((around) => around.matches(RECORD));
  const context = record ? visibleText(record) : '';
  const name = nameOf(element);
  // Any button of a form may send it by a script.
  const leadsAway = !!url && !isSameDocument(url, activated.ownerDocument) && !activated.matches(SCRIPTED);
  const form = needsApproval && !leadsAway ? formOf(element) : undefined;
  const sending = form && describeSending(form, undefined, labels);
  return {
    elements: [element],
    url,
    needsApproval,
    summary: name,
    details: [
      context !== name && shorten(context, LONGEST_CONTEXT),
      url && goesTo(labels, addressOf(url)),
      ...(sending?.details ?? []),
    ],
    seal: JSON.stringify([location.href, identityOf(element), context, methodsOf(activated), sending?.seal]),
    withheld: sending?.withheld,
    maySubmit: needsApproval,
    perform() {
      const done = `Pressed the ${mention(element)}.`;
      if (url) follow(activated, element, url);
      else press(element);
      return done;
    },
  };
}
