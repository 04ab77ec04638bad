export const labels = {
  appFailed: 'This app cannot be shown.',
};
