import { css, html, nothing, type TemplateResult } from 'lit';
import { isInlineImage, safeLink } from '../../markdown/index.js';
import type { FilePart, SourcePart } from '../../model/parts.js';
import { breakable } from '../common/breakable.js';
import { bytesOf, download, DOWNLOAD_ICON, FILE_ICON, formatSize } from '../common/files.js';
import { icon, iconButton, textButton } from '../common/icons.js';
import { stateful } from '../common/stateful.js';
import type { Ui } from '../common/ui.js';
import { growing, toText } from './value.js';

const FIRST_SOURCES = 6;
const EXCERPT_CHARACTERS = 240;

export function webUrl(url: string | undefined): URL | undefined {
  try {
    const parsed = url && safeLink(url) ? new URL(url, document.baseURI) : undefined;
    return parsed?.protocol.startsWith('http') ? parsed : undefined;
  } catch {
    // What is no URL is shown without a link.
    return undefined;
  }
}

function link(url: string | undefined, text: string): TemplateResult {
  return url && safeLink(url)
    ? html`<a href=${url} target="_blank" rel="noopener noreferrer" dir="auto">${breakable(text)}</a>`
    : html`<bdi>${breakable(text)}</bdi>`;
}

export function renderFile(ui: Ui, part: FilePart): unknown {
  const { labels, locale } = ui;
  const { url = '', mediaType, size, data } = part;
  const remote = webUrl(url);
  const isInline = /^data:/i.test(url);
  const name = part.name || remote?.pathname.split('/').at(-1) || labels.file;
  const isImage = isInlineImage(url) || (!!remote && !!mediaType?.startsWith('image'));
  // Inside a promise, so that a damaged data: URL gives a message.
  const save = (): unknown =>
    ui.attempt(Promise.resolve().then(() => download(name, isInline ? bytesOf(url) : toText(data))));
  // Consent is for one URL. A part whose URL changes asks again.
  return stateful<{ allowed?: string; broken?: string }>({}, ({ allowed, broken }, set) => {
    const mayLoad = !remote || allowed === url || ui.imageOrigins.includes(remote.origin);
    if (isImage && mayLoad && broken !== url) {
      return html`<img class="picture" referrerpolicy="no-referrer" alt=${name} src=${url} @error=${() => set({ broken: url })} />`;
    }
    const facts = [size === undefined ? mediaType : formatSize(size, locale), remote?.host];
    return html`<div class="card file"><div class="card-head">
      <span class="badge">${icon(FILE_ICON)}</span>
      <p><b>${link(url, name)}</b><bdi class="aside">${facts.filter(Boolean).join(' · ')}</bdi></p>
      ${isImage && !mayLoad ? textButton(labels.loadImage, () => set({ allowed: url })) : nothing}
      ${isInline || (!remote && data !== undefined) ? iconButton(labels.download, DOWNLOAD_ICON, save) : nothing}
    </div></div>`;
  });
}

/** The number of a source: the server's own, or else its place in the list. */
export function markOf({ locale }: Ui, { anchor = '' }: SourcePart, index: number): string {
  return /^\W*(\w{1,4})\W*$/.exec(anchor)?.[1] ?? (index + 1).toLocaleString(locale);
}

export function renderSources(ui: Ui, sources: SourcePart[]): TemplateResult {
  const { labels } = ui;
  const item = (source: SourcePart, index: number): TemplateResult => {
    const { url, title, excerpt, anchor } = source;
    const host = webUrl(url)?.host.replace(/^www\./, '');
    return html`<li><span class="mark">${markOf(ui, source, index)}</span><div>
      ${link(url, title || host || anchor || labels.file)}
      ${title && host ? html`<bdi class="aside">${host}</bdi>` : nothing}
      ${excerpt ? html`<p class="aside excerpt" dir="auto">${excerpt.slice(0, EXCERPT_CHARACTERS)}</p>` : nothing}
    </div></li>`;
  };
  return html`<div class="sources"><p class="label">${labels.sources}</p>${growing(
    ui,
    FIRST_SOURCES,
    sources.length,
    (count) => html`<ol>${sources.slice(0, count).map(item)}</ol>`,
  )}</div>`;
}

export const linkStyles = css`
  .picture {
    display: block;
    max-width: 100%;
    max-height: 320px;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
  }
  .user .picture {
    max-width: 70%;
    max-height: 180px;
  }
  .file {
    width: fit-content;
    max-width: 100%;
    padding: 8px 12px;
    padding-inline-start: 8px;
    font-size: 0.93em;
    overflow-wrap: anywhere;
  }
  .file b {
    font-weight: 500;
  }
  .file .pill {
    flex: none;
  }
  :is(.file, .sources) a {
    color: var(--_link);
    text-underline-offset: 0.15em;
  }
  .sources ol {
    display: grid;
    gap: 6px;
    margin: 0;
    padding: 0;
    font-size: 0.93em;
    line-height: 24px;
    overflow-wrap: anywhere;
  }
  .sources li {
    display: flex;
    align-items: start;
    gap: 8px;
  }
  .sources bdi.aside {
    margin-inline-start: 4px;
  }
  .mark {
    flex: none;
    min-width: 20px;
    margin-top: 2px;
    padding: 0 4px;
    border-radius: 6px;
    background: var(--_surface);
    color: var(--_muted);
    font-size: 0.8em;
    line-height: 20px;
    text-align: center;
  }
  .excerpt {
    display: -webkit-box;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 2;
    overflow: hidden;
    line-height: 1.45;
  }
`;
