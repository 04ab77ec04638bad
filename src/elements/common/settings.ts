import type { OPTIONS } from '../../client/options/index.js';
import { flag, option, type PropertiesOf } from '../../client/options/option.js';
import type { CodeRenderers } from '../../markdown/index.js';
import type { Labels } from './labels.js';
import type { Renderers } from './ui.js';

/** The options that concern only what is shown. Each entry is a property of `<agent-chat>`, and a row of the reference. */
export const VIEW_OPTIONS = {
  /** The origins whose images load without a click, as an array or separated by spaces. */
  imageOrigins: option<string[] | string>({ attribute: 'image-origins' }),
  /** The URL of `agent-chat-sandbox.html` on another origin. Without it, an MCP App shows only as its tool's line. */
  appSandbox: option<string>({ attribute: 'app-sandbox' }),
  /** Shows a corner button that opens the chat in a panel. */
  launcher: flag({ attribute: 'launcher', reflect: true }),
  /** Whether the launcher's panel is open. It stays so across navigation. */
  open: flag({ attribute: 'open', reflect: true }),
  /** The title in the header. */
  heading: option<string>({ attribute: 'heading' }),
  /** A line under the title, such as "Answers in seconds". */
  subheading: option<string>({ attribute: 'subheading' }),
  /** Markdown that stands as the assistant's first message in every conversation. It is not stored or sent. */
  welcome: option<string>({ attribute: 'welcome' }),
  /** Text that the visitor must agree to, or `true` for the slot's. Until they do, nothing is stored, registered or sent. `clear()` takes it back. */
  consent: option<string | boolean>({ attribute: 'consent' }),
  /** The hint in the empty composer. */
  placeholder: option<string>({ attribute: 'placeholder' }),
  /** Prompts that an empty conversation offers, as an array or as JSON. */
  suggestions: option<string[] | string>({ attribute: 'suggestions' }),
  /** The language of the labels, as a tag such as `de`, or `auto` for the page's. Without it, English. */
  locale: option<string>({ attribute: 'locale' }),
  /** Without it, the system's colour scheme. */
  theme: option<'light' | 'dark'>({ attribute: 'theme', reflect: true }),
  /** Offers a list of conversations to switch, rename, export and delete. */
  threads: flag({ attribute: 'threads' }),
  /** Lets the visitor pick, paste and drop files. */
  attachments: flag({ attribute: 'attachments' }),
  /** Offers thumbs up and down on each answer, which fire `agent-chat-feedback`. */
  feedback: flag({ attribute: 'feedback' }),
  /** Visitors read only the chat's own sentences when something fails, and never the server's. */
  hideServerErrors: flag({ attribute: 'hide-server-errors' }),
  /** Replaces any of the strings that are shown or spoken. */
  labels: option<Partial<Labels>>({ attribute: false }),
  /** Draws tools, artifacts, data components and custom events, by name. */
  renderers: option<Renderers>({ attribute: false }),
  /** Draws fenced code by its language, such as a diagram, once the fence is closed. */
  codeRenderers: option<CodeRenderers>({ attribute: false }),
};

/** What the host chose. Each value is read anew whenever it is needed. */
export type Settings = PropertiesOf<typeof OPTIONS> & PropertiesOf<typeof VIEW_OPTIONS>;
