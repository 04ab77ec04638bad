import { until } from '../../support/e2e.js';
import { splitInlineFiles } from '../../support/inline-files.js';
import { readBody, reply } from '../../support/server.js';

export const file = (name, mimeType, content) => ({ name, mimeType, buffer: Buffer.from(content) });

export const bytesOfUrl = (url) => Buffer.from(url.split(',')[1], 'base64');

/** Picks files with exactly the types given. Playwright's own way would guess a missing one. */
export async function pick(tab, ...files) {
  const encoded = files.map(({ buffer, ...rest }) => ({ ...rest, base64: buffer.toString('base64') }));
  await tab.chat.locator('[type=file]').evaluate((input, encoded) => {
    const transfer = new DataTransfer();
    for (const { name, mimeType, base64 } of encoded) {
      const binary = atob(base64);
      const bytes = new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
      transfer.items.add(new File([bytes], name, { type: mimeType }));
    }
    input.files = transfer.files;
    input.dispatchEvent(new Event('change'));
  }, encoded);
}

/** Picks files, and waits until they are in the composer. */
export async function attach(tab, ...files) {
  await pick(tab, ...files);
  for (const { name } of files) await tab.button(`Remove ${name}`).waitFor();
}

/** The names of the files in the composer. */
export const waiting = (tab) => tab.chat.locator('.chips bdi').allTextContents();

/** The files of the last message in a request to an AI SDK agent. */
export async function received(agent, index = 0) {
  const { body } = await agent.request('send', index);
  return body.messages.at(-1).parts.flatMap(({ type, text, filename, mediaType, url }) => {
    return type === 'text' ? splitInlineFiles(text).files : file(filename, mediaType, bytesOfUrl(url));
  });
}

/** What `received` gives for these files. A text file goes in the message's text, and ends its last line. */
export function asSent(files) {
  const asText = ({ name, buffer }) => ({ name, text: String(buffer).replace(/\n?$/, '\n') });
  return files.map((one) => (one.mimeType.startsWith('text/') ? asText(one) : one));
}

/** Opens a chat in front of a server that notes the first message, and never answers it. */
export async function openRecorded({ site, open }, protocol) {
  const bodies = [];
  site.mount('/recorded', async (request, response) => {
    const body = await readBody(request);
    // LangGraph makes and reads a thread first.
    if (/threads(\/[^/]+\/state)?$/.test(request.url)) return reply(response, { status: 200, body: {} });
    if (request.method !== 'POST') return reply(response, { status: 404 });
    bodies.push(body);
  });
  const body = { assistant_id: 'agent', agent_identifier: 'agent' };
  const tab = await open({ attributes: { endpoint: '/recorded', protocol, body, attachments: true } });
  await tab.untilShown('How can I help?');
  return { tab, sent: () => until(() => bodies[0], 'the message') };
}
