import { css, html, LitElement, unsafeCSS, type PropertyDeclarations, type TemplateResult } from 'lit';
import { markdownStyles } from '../../markdown/index.js';
import type { CodeRenderers } from '../../markdown/options.js';
import { DEFAULT_LIMITS } from '../../model/config.js';
import { defined } from '../../model/json.js';
import type { Problem } from '../../model/problem.js';
import type { Labels } from '../common/labels.js';
import { originsOf, toList } from '../common/ui.js';
import { fire } from '../events.js';
import { labels as englishLabels } from '../panel/labels.js';
import { createStyledRoot } from '../shell/styled-root.js';
import { prose, type ProseContext } from '../transcript/prose.js';

const elementStyles = css`
  :host {
    display: block;
    --_text: currentColor;
    --_muted: color-mix(in srgb, currentColor 72%, transparent);
    --_border: color-mix(in srgb, currentColor 14%, transparent);
    --_surface: color-mix(in srgb, currentColor 6%, transparent);
    --_link: var(--agent-chat-accent, LinkText);
    --_radius: var(--agent-chat-radius, 12px);
    --_mono: ui-monospace, SFMono-Regular, Menlo, Consolas, 'Liberation Mono', monospace;
  }
  :host([hidden]) {
    display: none;
  }
  * {
    box-sizing: border-box;
  }
  button {
    border: 0;
    background: none;
    color: inherit;
    font: inherit;
    cursor: pointer;
  }
`;

/** Draws Markdown as it streams, as `<agent-chat>` draws an answer. Its tag is `agent-chat-markdown`. */
export class AgentChatMarkdown extends LitElement {
  /** @internal */
  static override properties: PropertyDeclarations = {
    text: {},
    streaming: { type: Boolean },
    imageOrigins: { attribute: 'image-origins' },
    labels: { attribute: false },
    codeRenderers: { attribute: false },
  };

  /** @internal */
  static override styles = [elementStyles, unsafeCSS(markdownStyles)];

  /** The Markdown so far. */
  declare text?: string;
  /** More text is to come, so marks that are not closed yet are held back. */
  declare streaming?: boolean;
  /** The origins whose images load without a click, as an array or separated by spaces. */
  declare imageOrigins?: string[] | string;
  /** Replaces the strings that are shown or spoken. */
  declare labels?: Partial<Labels>;
  /** Draws fenced code, by the fence's language. */
  declare codeRenderers?: CodeRenderers;

  /** @internal */
  protected override createRenderRoot(): ShadowRoot {
    return createStyledRoot(this);
  }

  /** @internal */
  protected override render(): TemplateResult {
    const context: ProseContext = {
      core: { limits: DEFAULT_LIMITS },
      labels: { ...englishLabels, ...defined(this.labels ?? {}) },
      imageOrigins: originsOf(toList(this.imageOrigins, /[\s,]+/)),
      codeRenderers: this.codeRenderers,
      report: this.#report,
    };
    return html`${prose(context, this.text ?? '', !this.streaming)}`;
  }

  readonly #report = (problem: Problem): void => {
    console.warn(`agent-chat: ${problem.message}`);
    fire(this, 'agent-chat-error', problem);
  };
}

declare global {
  interface HTMLElementTagNameMap {
    'agent-chat-markdown': AgentChatMarkdown;
  }
}
