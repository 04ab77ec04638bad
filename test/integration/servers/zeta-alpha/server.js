export { installPython as install } from '../install.js';

export async function start({ launch, python, port, source }) {
  await launch(python, [`${source}/app.py`], { port });
}
