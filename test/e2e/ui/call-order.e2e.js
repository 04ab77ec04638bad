import { test } from '../../support/e2e.js';
import { turn } from '../../support/steps.js';
import { converse, echo } from '../faults/support.js';
import { openChat } from './support.js';

const echoed = (...prompts) => prompts.flatMap((prompt) => turn(prompt, `Re: ${prompt}`));

test("the element's calls keep their order when they are not awaited", async (world) => {
  const { agent, tab } = await openChat(world, { 'conversation-id': 'first' });
  echo(agent);
  await converse(tab, 'One');
  async function expect(calls, ...prompts) {
    await tab.evaluate(calls);
    await tab.untilTranscript(echoed(...prompts));
    await tab.untilStatus('idle');
  }
  await expect((chat) => Promise.all([chat.edit(chat.messages[0].id, 'Uno'), chat.send('Dos')]), 'Uno', 'Dos');
  await expect((chat) => Promise.all([chat.selectVersion(chat.messages[0].id, 0), chat.send('Two')]), 'One', 'Two');
  await expect((chat) => Promise.all([chat.newConversation(), chat.send('Other')]), 'Other');
  await expect((chat) => Promise.all([chat.openConversation('first'), chat.send('Three')]), 'One', 'Two', 'Three');
  await expect((chat) => Promise.all([chat.deleteConversation('first'), chat.send('Again')]), 'Again');
});
