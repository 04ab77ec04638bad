import type { labels as attachmentLabels } from '../attachments/labels.js';
import type { labels as cardLabels } from '../cards/labels.js';
import type { labels as launcherLabels } from '../launcher/labels.js';
import type { labels as threadLabels } from '../threads/labels.js';

/** The English strings. Views that load on first use add their own. */
export const defaultLabels = {
  heading: 'Assistant',
  greeting: 'How can I help?',
  placeholder: 'Ask anything',
  message: 'Message',
  transcript: 'Conversation',
  you: 'You',
  assistant: 'Assistant',
  send: 'Send',
  stop: 'Stop',
  retry: 'Retry',
  withdraw: 'Withdraw',
  regenerate: 'Regenerate',
  copy: 'Copy',
  copied: 'Copied',
  latest: 'Jump to latest',
  older: 'Show earlier messages',
  conversations: 'Conversations',
  newConversation: 'New conversation',
  dismiss: 'Dismiss',

  answering: 'Answering…',
  queued: 'Queued',
  done: 'Done',
  stopped: 'Stopped',
  interrupted: 'The answer was interrupted',
  failed: 'Something went wrong',
  reconnecting: 'Reconnecting…',
  offline: 'Offline. Waiting for a connection.',
  stalled: 'This is taking longer than usual.',
  paused: 'The next try is at {time}.',
  otherUser: 'This is on hold, because another user has opened the chat in this browser.',
  alive: 'Still working at {time}',
  unsaved: 'History is not saved in this browser.',
  needsDecision: 'Your decision is needed: {name}',
  notLoaded: 'Part of the chat could not be loaded. Check your connection, or reload the page.',

  loadImage: 'Load image',
  code: 'Code',
  table: 'Table',
  taskDone: 'Done',
  taskOpen: 'Not done',
};

/** Every string that the element shows or speaks. Words in braces are filled in. */
export type Labels = typeof defaultLabels &
  typeof cardLabels &
  typeof threadLabels &
  typeof attachmentLabels &
  typeof launcherLabels;

export function fill(label: string, values: Record<string, string>): string {
  return label.replace(/{(\w+)}/g, (whole, name: string) => (Object.hasOwn(values, name) ? values[name]! : whole));
}
