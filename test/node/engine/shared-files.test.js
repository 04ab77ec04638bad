// A hidden version leaves its files to the shown one. Earlier releases must do such a conversation no harm.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { releasedSource, RELEASES, SECOND_RELEASE, shortName, withoutRelease } from '../../support/released.js';
import { savedChat, words } from './saved-chat.js';

const PHOTO = { id: 'file:0', type: 'file', mediaType: 'image/png', url: 'data:image/png;base64,AAAA' };
const hasPhoto = ({ parts }) => parts.some(({ url }) => url === PHOTO.url);

async function engineOf(commit) {
  const source = `${pathToFileURL(releasedSource(commit))}/src`;
  const { Engine } = await import(`${source}/engine/engine.ts`);
  const { builtInProtocols } = await import(`${source}/protocols/registry.ts`);
  return { Engine, protocols: builtInProtocols };
}

/** A photo whose question was edited. `deploy` gives a new page in front of a release's worker, or of today's. */
async function editedPhoto() {
  const scene = await savedChat();
  const { world, page, chat, openPage, finish } = scene;
  await finish(page.ask({ type: 'send', turnId: 'one', parts: [{ id: 'text', type: 'text', text: 'One' }, PHOTO] }));
  await finish(chat.edit('one', 'Uno'));
  async function deploy(commit) {
    for (const open of world.pages.splice(0)) open.close();
    world.kill();
    world.workerRelease = commit && (await engineOf(commit));
    return (await openPage()).chat;
  }
  return { ...scene, deploy };
}

for (const commit of RELEASES) {
  test(`${shortName(commit)} shows, continues and erases it`, { skip: withoutRelease }, async () => {
    const { world, posts, deploy, finish } = await editedPhoto();
    const old = await deploy(commit);
    await finish(old.send('Dos'));
    assert.deepEqual(old.messages.map(words), ['Uno', 'Answer 2', 'Dos', 'Answer 3']);
    assert.ok(hasPhoto(posts.at(-1).messages[0]));

    const chat = await deploy();
    await finish(chat.selectVersion(chat.messages[0].id, 0));
    assert.deepEqual([chat.messages.map(words), hasPhoto(chat.messages[0])], [['One', 'Answer 1'], true]);

    await finish((await deploy(commit)).clear());
    assert.equal(world.storage.records.size, 0);
  });
}

test('the second release refuses that version, and its own edit loses none', { skip: withoutRelease }, async () => {
  const { deploy, finish } = await editedPhoto();
  const old = await deploy(SECOND_RELEASE);
  await assert.rejects(finish(old.selectVersion(old.messages[0].id, 0)), { code: 'storage' });
  await finish(old.edit(old.messages[0].id, 'Eins'));

  const chat = await deploy();
  for (const [index, text] of ['One', 'Uno', 'Eins'].entries()) {
    await finish(chat.selectVersion(chat.messages[0].id, index));
    assert.deepEqual([words(chat.messages[0]), hasPhoto(chat.messages[0])], [text, true]);
  }
});
