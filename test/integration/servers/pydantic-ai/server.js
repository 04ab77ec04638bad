export { installPython as install } from '../install.js';

/** `route.py` is the route of the docs, started as they say. */
export async function start({ launch, python, port, freePort, source }) {
  const docsPort = await freePort();
  const docs = ['-m', 'uvicorn', 'route:app', '--app-dir', source, '--host', '127.0.0.1', '--port', docsPort];
  await launch(python, [`${source}/app.py`], { port });
  await launch(python, docs, { port: docsPort, env: { MODEL_KEY: 'secret' } });
  return { docsOrigin: `http://127.0.0.1:${docsPort}` };
}
