export const labels = {
  editMessage: 'Edit message',
  previousVersion: 'Previous version',
  nextVersion: 'Next version',
  version: '{index} of {count}',
  cancelEdit: 'Cancel',
};
