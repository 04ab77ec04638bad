/**
 * Runs in a page, and plays its visitor. It reports what it sees to the site, and follows the `plan`:
 * - `ask`: send this message first.
 * - `stay`: seconds to stay once the answer shows, before going to `next`. Without `next`, it stays to the answer's end.
 * - `cover`: after the stay, open this URL in a tab in front, and leave only once that has closed.
 */
export async function visit({ ask, stay, cover, next }) {
  const chat = document.querySelector('agent-chat');
  const answer = () => chat.messages.find(({ role }) => role === 'assistant');
  const report = (event, values) =>
    fetch('/report', { method: 'POST', body: JSON.stringify({ event, runsIn: chat.runsIn, ...values }) });
  const pause = (seconds) => new Promise((resolve) => setTimeout(resolve, seconds * 1000));
  const stayUntil = async (check) => {
    while (!check()) await pause(0.5);
  };

  addEventListener('error', ({ message }) => report('error', { message }));
  chat.addEventListener('agent-chat-error', ({ detail }) => report('error', detail));
  document.addEventListener('visibilitychange', () => report(document.visibilityState).catch(() => undefined));

  if (ask) await chat.send(ask);
  await stayUntil(answer);
  await report('arrived');
  if (!next) {
    await stayUntil(() => answer().status !== 'streaming');
    return report('ended', { status: answer().status, text: answer().parts[0]?.text });
  }
  await pause(stay);
  if (cover) {
    await report('covering');
    const tab = open(cover);
    await stayUntil(() => tab.closed);
  }
  location.assign(next);
}
