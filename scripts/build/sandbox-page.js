const pageWith = (script) => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="robots" content="noindex">
<title>agent-chat sandbox</title>
<style>
  html { color-scheme: light dark; }
  iframe { position: fixed; inset: 0; width: 100%; height: 100%; border: 0; }
</style>
<body>
<script>
${script}</script>
</html>
`;

/** Puts the script into its page, so that a site has one file to serve from the other origin. */
export const sandboxPage = {
  name: 'sandbox-page',
  renderChunk: pageWith,
};
