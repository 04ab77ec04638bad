// Pictures, video and sound. As in Markdown, those of an origin that the host has not named load only on a click.
import { css, html, nothing } from 'lit';
import { isInlineImage, parseUrl } from '../../../markdown/urls.js';
import { breakable } from '../../common/breakable.js';
import { icon } from '../../common/icon.js';
import { memoOf, oneOf, remember, spoken, type Spot } from './spot.js';

const PICTURE_ICON = 'M4 5h16v14H4zm0 11 5-5 4 4 2-2 5 5';

function webUrl(source: string): URL | undefined {
  const url = source ? parseUrl(source, document.baseURI) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url : undefined;
}

/** Consent is for one URL, since a bound one could come to hold what the visitor types. */
function mayLoad(spot: Spot, url: URL): boolean {
  return spot.stage.ui.imageOrigins.includes(url.origin) || memoOf(spot).allowed === url.href;
}

function renderOffer(spot: Spot, url: URL, label: string, description: string, variant = ''): unknown {
  const words = `${label} (${url.host})${description && `: ${description}`}`;
  const load = (event: Event): void => {
    const around = (event.currentTarget as Element).parentElement!;
    remember(spot, { allowed: url.href });
    around.querySelector<HTMLElement>(`#${memoOf(spot).id}`)?.focus({ preventScroll: true });
  };
  return html`<button type="button" class="a2-picture a2-absent printed" data-variant=${variant} aria-label=${words}
    title=${words} @click=${load}>${icon(PICTURE_ICON)}<span>${breakable(words)}</span></button>`;
}

export function renderImage(spot: Spot): unknown {
  const { component, bindings, stage } = spot;
  const variant = oneOf(component.variant, 'mediumFeature', 'icon', 'avatar', 'smallFeature', 'largeFeature', 'header');
  const description = bindings.text(component.description) || (spoken(spot) ?? '');
  const source = bindings.source(component.url);
  const isInline = isInlineImage(source);
  const url = isInline ? undefined : webUrl(source);
  const isAllowed = url ? mayLoad(spot, url) : isInline;
  if (url && !isAllowed && !spot.isInButton) {
    return renderOffer(spot, url, stage.ui.labels.loadImage, description, variant);
  }
  const { id, broken } = memoOf(spot);
  if (!isAllowed || broken === source) {
    return html`<span class="a2-picture a2-absent" data-variant=${variant} role=${description ? 'img' : nothing}
      aria-label=${description || nothing}>${icon(PICTURE_ICON)}</span>`;
  }
  // The catalogue's default, `fill`, would distort a picture that says nothing.
  const fit = oneOf(component.fit, 'cover', 'contain', 'fill', 'none', 'scaleDown');
  return html`<img class="a2-picture" id=${id} tabindex=${spot.isInButton ? nothing : -1} data-variant=${variant} data-fit=${fit}
    referrerpolicy="no-referrer" alt=${description} src=${url?.href ?? source} @error=${() => remember(spot, { broken: source })} />`;
}

function renderPlayer(spot: Spot, render: (source: string, id: string, description: string) => unknown): unknown {
  const { component, bindings, stage } = spot;
  const description = bindings.text(component.description) || (spoken(spot) ?? '');
  const url = webUrl(bindings.text(component.url));
  if (!url) return html`<p class="aside">${breakable(description)}</p>`;
  if (!mayLoad(spot, url)) return renderOffer(spot, url, stage.ui.labels.loadMedia, description);
  return render(url.href, memoOf(spot).id, description);
}

export function renderVideo(spot: Spot): unknown {
  return renderPlayer(spot, (source, id, description) => {
    return html`<video class="a2-player" id=${id} controls playsinline preload="metadata" aria-label=${description || nothing} src=${source}></video>`;
  });
}

export function renderAudioPlayer(spot: Spot): unknown {
  return renderPlayer(spot, (source, id, description) => {
    return html`<div class="a2-column">
      ${description ? html`<p class="aside" dir="auto">${breakable(description)}</p>` : nothing}
      <audio class="a2-player" id=${id} controls preload="metadata" aria-label=${description || nothing} src=${source}></audio>
    </div>`;
  });
}

export const mediaStyles = css`
  .a2-picture,
  .a2-player {
    width: 100%;
    min-width: 0;
    max-height: 220px;
    border-radius: calc(var(--_radius) * 0.7);
    object-fit: cover;
  }
  .a2-picture[data-variant='largeFeature'] {
    max-height: 320px;
  }
  .a2-picture[data-variant='header'] {
    max-height: 140px;
  }
  .a2-row > .a2-picture:not(:only-child) {
    flex: none;
    align-self: start;
    width: 28%;
  }
  .a2 .a2-picture.a2-picture:is([data-variant='icon'], [data-variant='avatar'], [data-variant='smallFeature']) {
    flex: none;
    width: var(--_side);
    height: var(--_side);
    min-height: 0;
    padding: 0;
  }
  .a2-picture[data-variant='icon'] {
    --_side: 24px;
  }
  .a2-picture[data-variant='avatar'] {
    --_side: 44px;
    border-radius: 50%;
  }
  .a2-picture[data-variant='smallFeature'] {
    --_side: 80px;
  }
  .a2-picture[data-fit='contain'],
  video.a2-player {
    object-fit: contain;
  }
  .a2-picture[data-fit='fill'] {
    object-fit: fill;
  }
  .a2-picture[data-fit='none'] {
    object-fit: none;
  }
  .a2-picture[data-fit='scaleDown'] {
    object-fit: scale-down;
  }
  .a2-absent {
    display: flex;
    flex-direction: column;
    align-items: center;
    justify-content: center;
    min-height: 72px;
    padding: 8px;
    overflow: hidden;
    background: var(--_surface);
    color: var(--_muted);
    font-size: 0.875em;
    line-height: 1.3;
    overflow-wrap: anywhere;
  }
  /* Where the words have no room, they are the button's title. */
  .a2-row > .a2-absent:not(:only-child) > span,
  .a2-absent:is([data-variant='icon'], [data-variant='avatar'], [data-variant='smallFeature']) > span {
    display: none;
  }
  button.a2-absent {
    border: 1px dashed;
  }
`;
