import { DESK_PAGES } from '../desk/pages.js';
import type { Players } from '../players/index.js';
import { RETURNS_PAGES } from '../returns/pages.js';
import { SHOP_PAGES } from '../shop/pages.js';

export type Player = Players['list'][number];

/** `true` is a bare attribute, and an object is written as JSON. */
export type Attributes = Record<string, string | true | object>;

export interface Setup {
  /** Those of the page's <agent-chat>. */
  attributes: Attributes;
  /** For its `greeting` slot. */
  greeting?: string;
  /** Links to other versions of the page. */
  choices?: { href: string; name: string; isCurrent: boolean }[];
  /** Where answers come from, if not from the demo's model. */
  source?: string;
}

export interface Page {
  path: string;
  name: string;
  heading: string;
  lead: string;
  /** Its article: the name of a file in pages/, or a function that renders it. */
  article: string | ((query: URLSearchParams) => string);
  /** It has no link in the header. */
  isUnlisted?: boolean;
  /** Its own scripts, in ../browser/. */
  scripts?: string[];
  setup(request: { players: Player[]; query: URLSearchParams }): Setup;
}

const ASSISTANT: Attributes = {
  endpoint: '/api/v1/agent/demo/chat',
  heading: 'Demo assistant',
  suggestions: ['Why does the answer survive?', 'How do I embed it?', 'Which backends work?'],
};

const ON_AI_SDK: Attributes = {
  ...ASSISTANT,
  endpoint: '/api/chat',
  protocol: 'ai-sdk',
  routes: { cancel: '/api/chat/{conversationId}/stop', history: '/api/chat/{conversationId}' },
  idempotent: true,
  threads: true,
  attachments: true,
  feedback: true,
};

const WITH_CONSENT: Attributes = {
  ...ASSISTANT,
  // Otherwise it would share the conversation of pages that never asked.
  user: 'going-live',
  subheading: 'An AI assistant. It can make mistakes.',
  welcome: 'Hello! I am the **AI assistant** of this demo. Ask me how the chat works.',
  consent: 'This chat is stored in your browser, and your messages go to the demo’s server.',
};

function playerSetup({ players, query }: Parameters<Page['setup']>[0]): Setup {
  const player = players.find(({ protocol }) => protocol === query.get('protocol')) ?? players[0]!;
  return {
    attributes: {
      endpoint: player.endpoint,
      protocol: player.protocol,
      heading: player.title,
      suggestions: [player.prompt],
      ...player.attributes,
    },
    greeting: 'Any message plays the run.',
    choices: players.map(({ protocol, title }) => ({
      href: `/protocols?protocol=${protocol}`,
      name: title,
      isCurrent: protocol === player.protocol,
    })),
    source: 'Answers come from a scripted player.',
  };
}

export const PAGES: Page[] = [
  ...SHOP_PAGES,
  ...RETURNS_PAGES,
  ...DESK_PAGES,
  {
    path: '/overview',
    name: 'Overview',
    heading: 'The chat that keeps its answer',
    lead: 'Ask a question, then click through this site while the answer streams. It is whole wherever you land.',
    article: 'overview',
    setup: () => ({ attributes: ASSISTANT, greeting: 'Ask, then try to lose the answer.' }),
  },
  {
    path: '/how-it-works',
    name: 'How it works',
    isUnlisted: true,
    heading: 'A page is only a view',
    lead: 'That was a full page load. The stream belongs to a service worker, and the conversation to IndexedDB.',
    article: 'how-it-works',
    setup: () => ({ attributes: ASSISTANT }),
  },
  {
    path: '/embed',
    name: 'Embed',
    isUnlisted: true,
    heading: 'One script, one element',
    lead: 'No framework, no build step on your side, and no stream store on your server.',
    article: 'embed',
    setup: () => ({ attributes: ASSISTANT }),
  },
  {
    path: '/launcher',
    name: 'Launcher',
    isUnlisted: true,
    heading: 'Out of the way until wanted',
    lead: 'The same conversation is behind the button in the corner.',
    article: 'launcher',
    setup: () => ({ attributes: { ...ASSISTANT, launcher: true } }),
  },
  {
    path: '/themes',
    name: 'Themes',
    heading: 'Your colour, your language',
    lead: 'One accent colour matches a brand, and one attribute sets the language.',
    article: 'themes',
    scripts: ['themes'],
    setup: () => ({ attributes: ASSISTANT }),
  },
  {
    path: '/threads',
    name: 'Threads',
    heading: 'Threads, files and feedback',
    lead: 'Three attributes turn them on. This chat talks to an AI SDK route.',
    article: 'threads',
    scripts: ['feedback'],
    setup: () => ({ attributes: ON_AI_SDK }),
  },
  {
    path: '/going-live',
    name: 'Going live',
    heading: 'Ready for real visitors',
    lead: 'This chat asks for consent, says that it is an AI, and tells the page how each answer went.',
    article: 'going-live',
    scripts: ['outcomes'],
    setup: () => ({ attributes: WITH_CONSENT }),
  },
  {
    path: '/protocols',
    name: 'Protocols',
    heading: 'Thirteen protocols, one attribute',
    lead: 'Each plays a run with all of its parts.',
    article: 'protocols',
    scripts: ['operations', 'query-tool'],
    setup: playerSetup,
  },
];
