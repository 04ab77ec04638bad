import { css } from 'lit';

/** Colours and type. Nothing is in `rem`, which the host page could change. */
export const themeStyles = css`
  .root {
    all: initial;
    display: contents;
    visibility: inherit;
    pointer-events: inherit;
    color-scheme: light dark;
    --_accent: var(--agent-chat-accent, light-dark(#3d55dd, #5068ee));
    --_background: var(--agent-chat-background, light-dark(#fff, #18181b));
    --_text: var(--agent-chat-text, light-dark(#1b1b20, #ececf0));
    --_radius: var(--agent-chat-radius, 12px);
    --_muted: color-mix(in srgb, var(--_text) 69%, var(--_background));
    --_edge: color-mix(in srgb, var(--_text) 20%, var(--_background));
    --_border: color-mix(in srgb, var(--_text) 12%, var(--_background));
    --_surface: color-mix(in srgb, var(--_text) 5%, var(--_background));
    --_raised: light-dark(var(--_background), var(--_surface));
    --_tint: color-mix(in srgb, var(--_accent) 10%, var(--_raised));
    --_danger: light-dark(#b92530, #ff9494);
    --_link: light-dark(var(--_accent), color-mix(in srgb, var(--_accent) 55%, #fff));
    --_on-accent: #fff;
    --_mono: ui-monospace, SFMono-Regular, Menlo, Consolas, 'Liberation Mono', monospace;
    color: var(--_text);
    font: var(--agent-chat-font-size, 15px) / 1.6 var(--agent-chat-font, system-ui, sans-serif);
    overflow-wrap: break-word;
    -webkit-text-size-adjust: 100%;
    -webkit-tap-highlight-color: transparent;
  }
  /* Any accent gives readable links, and black or white on top of it, whichever has more contrast. */
  @supports (color: oklch(from light-dark(red, red) l c h)) {
    .root {
      --_link: light-dark(oklch(from var(--_accent) min(l, 0.48) c h), oklch(from var(--_accent) max(l, 0.76) min(c, 0.12) h));
      --_flip: clamp(0, (0.18 - 0.2126 * r - 0.7152 * g - 0.0722 * b) * 9999, 1);
      --_on-accent: color(from var(--_accent) srgb-linear var(--_flip) var(--_flip) var(--_flip));
    }
  }
  :host([theme='light']) .root {
    color-scheme: light;
  }
  :host([theme='dark']) .root {
    color-scheme: dark;
  }
  * {
    box-sizing: border-box;
  }
  [hidden] {
    display: none !important;
  }
  svg {
    flex: none;
    width: 18px;
    height: 18px;
    fill: none;
    stroke: currentColor;
    stroke-width: 1.8;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
  :focus-visible {
    outline: 2px solid var(--_link);
    outline-offset: 1px;
  }
`;
