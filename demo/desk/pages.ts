import type { Attributes, Page } from '../site/pages.js';

const CHAT: Attributes = {
  endpoint: '/api/help',
  protocol: 'ai-sdk',
  routes: {
    live: '/api/help/{conversationId}/live',
    cancel: '/api/help/{conversationId}/stop',
    history: '/api/help/{conversationId}',
  },
  idempotent: true,
  heading: 'Support',
  suggestions: ['I want to talk to a person', 'Trace my parcel'],
};

const SETUP = { greeting: 'Here you are the visitor.', source: 'Answers come from a script, or from you.' };
const COMMON = { name: 'Help desk', article: 'help-desk', scripts: ['desk'] };

export const DESK_PAGES: Page[] = [
  {
    ...COMMON,
    path: '/help-desk',
    heading: 'A person takes over',
    lead: 'Write in the chat as a visitor, then answer as a colleague at the desk on this page.',
    setup: () => ({ ...SETUP, attributes: CHAT }),
  },
  {
    ...COMMON,
    path: '/help-desk/launcher',
    isUnlisted: true,
    heading: 'A closed chat still listens',
    lead: 'Write at the desk, and watch the button in the corner.',
    setup: () => ({ ...SETUP, attributes: { ...CHAT, launcher: true } }),
  },
];
