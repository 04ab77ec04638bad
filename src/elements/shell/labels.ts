export const labels = {
  open: 'Open chat',
  unread: 'Open chat, new answer',
  close: 'Close chat',
  retry: 'Retry',
  notLoaded: 'Part of the chat could not be loaded. Check your connection, or reload the page.',
};
