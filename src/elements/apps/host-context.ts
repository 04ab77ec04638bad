// What an app is told of its surroundings, so that it can look like a part of the chat.
import { windowOf } from '../../dom/windows.js';
import type { JsonObject } from '../../model/json.js';
import { MOST_HEIGHT } from './limits.js';

/** The specification's variables, by the chat's colour that each takes. */
const COLOURS = {
  '--color-background-primary': '--_background',
  '--color-background-secondary': '--_surface',
  '--color-text-primary': '--_text',
  '--color-text-secondary': '--_muted',
  '--color-text-danger': '--_danger',
  '--color-border-primary': '--_edge',
  '--color-border-secondary': '--_border',
  '--color-ring-primary': '--_link',
};

const DARK = '(prefers-color-scheme: dark)';

/** The chat's colours are written in terms of each other, so only an element that uses one tells its value. */
function coloursAt(node: HTMLElement): JsonObject {
  const probe = node.appendChild(node.ownerDocument.createElement('span'));
  const colours = Object.entries(COLOURS).map(([name, own]): [string, string] => {
    probe.style.color = `var(${own})`;
    return [name, windowOf(node).getComputedStyle(probe).color];
  });
  probe.remove();
  return Object.fromEntries(colours);
}

export function hostContextAt(node: HTMLElement, locale: string | undefined): JsonObject {
  const page = windowOf(node);
  const style = page.getComputedStyle(node);
  const isDark = style.colorScheme === 'dark' || (style.colorScheme !== 'light' && page.matchMedia(DARK).matches);
  const type = { '--font-sans': style.fontFamily, '--font-text-md-size': style.fontSize };
  return {
    theme: isDark ? 'dark' : 'light',
    styles: { variables: { ...coloursAt(node), ...type } },
    locale: locale ?? page.navigator.language,
    timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
    platform: 'web',
    displayMode: 'inline',
    availableDisplayModes: ['inline'],
    containerDimensions: { width: node.clientWidth, maxHeight: MOST_HEIGHT },
  };
}

/** Calls back when the width or the theme may have changed. */
export function watchSurroundings(node: HTMLElement, changed: () => void, signal: AbortSignal): void {
  const page = windowOf(node);
  // Behind the list of conversations it has no width, which is nothing for the app to lay itself out in.
  const sizes = new page.ResizeObserver(() => node.clientWidth && changed());
  const attributes = new page.MutationObserver(changed);
  sizes.observe(node);
  attributes.observe((node.getRootNode() as ShadowRoot).host, { attributeFilter: ['theme', 'class', 'style'] });
  page.matchMedia(DARK).addEventListener('change', changed, { signal });
  signal.addEventListener('abort', () => {
    sizes.disconnect();
    attributes.disconnect();
  });
}
