export const labels = {
  notDrawn: 'This cannot be shown.',
  loadMedia: 'Load media',
  closeDialog: 'Close',
  filterChoices: 'Filter the choices',
  wrongFormat: 'This is not in the right format.',
  unnamedField: 'Value',
};
