// llama.cpp's server with a small real model, so the fake model is not asked.
import { installConda, installPython, run } from '../install.js';

export const pins = { build: 'llama.cpp=9222=cpu*', model: 'HuggingFaceTB/SmolLM2-135M-Instruct' };

/** In tokens. It is small, so that a test can fill it. */
const WINDOW = 512;

export async function install(places) {
  const { source, installed, python } = places;
  installConda(places, [pins.build]);
  await installPython(places);
  const env = { ...process.env, HF_HOME: `${installed}/hub`, HF_HUB_DISABLE_TELEMETRY: '1' };
  run(python, [`${source}/convert.py`, pins.model, `${installed}/model.gguf`], { env });
}

export async function start({ launch, source, installed, port }) {
  const place = ['--host', '127.0.0.1', '--port', `${port}`, '--offline', '--no-ui'];
  const model = ['--model', `${installed}/model.gguf`, '--ctx-size', `${WINDOW}`, '--temp', '0'];
  const template = ['--chat-template-file', `${source}/template.jinja`];
  const load = ['--parallel', '1', '--threads', '1'];
  await launch(`${installed}/conda/bin/llama-server`, [...place, ...model, ...template, ...load], {
    ready: /server is listening/,
  });
}
