export const labels = {
  editMessage: 'Edit message',
  notEditable: 'This message can no longer be changed.',
  sendAsNew: 'Send as a new message',
  previousVersion: 'Previous version',
  nextVersion: 'Next version',
  version: '{index} of {count}',
  cancelEdit: 'Cancel',
};
