import { readFile } from 'node:fs/promises';
import { LiveRoute } from '../ui/live-support.js';
import { echo, openBlank, putRecords } from './support.js';

/** The messages of format-3.json. The last question has a file, which it shares with a hidden version, 'Read this'. */
export const FORMAT_3 = [
  'user: Hello',
  'assistant: Hi.',
  'user: A person, please',
  'assistant: You are next.',
  'Clerk: to Clerk',
  'Clerk: Here is your label.',
  'assistant: to agent',
  'user: Read this again',
  'assistant: Re: Read this again',
];

/** Stores the dump, and gives the URL of a page that listens. Browsers out there hold such records, so it never changes. */
export async function storeFormat3(world) {
  const agent = echo(await world.startAgent('replay'));
  const live = new LiveRoute(world.site);
  const dump = await readFile(new URL('format-3.json', import.meta.url), 'utf8');
  const tab = await openBlank(world);
  await putRecords(tab, JSON.parse(dump.replaceAll('https://agent.example', agent.origin)));
  await tab.close();
  return { agent, live, url: world.site.page({ attributes: live.beside(agent) }) };
}
