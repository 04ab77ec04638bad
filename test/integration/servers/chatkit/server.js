export { installPython as install } from '../install.js';

export async function start({ launch, python, port, source, installed }) {
  const env = { OPENAI_AGENTS_DISABLE_TRACING: '1', PYTHONPYCACHEPREFIX: `${installed}/bytecode` };
  const address = ['--host', '127.0.0.1', '--port', `${port}`];
  await launch(python, ['-m', 'uvicorn', '--app-dir', source, ...address, 'app:app'], { env, port });
}
