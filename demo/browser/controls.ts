import type {} from '../../src/elements/agent-chat.js';

const chat = document.querySelector('agent-chat')!;
const unreachable = document.querySelector<HTMLInputElement>('#unreachable')!;
const note = document.querySelector('#note')!;
const source = note.textContent;
let clearing: ReturnType<typeof setTimeout> | undefined;

function tell(news: string): void {
  note.textContent = news;
  clearTimeout(clearing);
  clearing = setTimeout(() => (note.textContent = source), 6000);
}

/** Gives the server's reply, or tells the visitor that there is none. */
async function ask<Reply>(fault: string, request?: RequestInit): Promise<Reply | undefined> {
  try {
    const response = await fetch(`/faults/${fault}`, request);
    return (await response.json()) as Reply;
  } catch {
    tell('The demo server has stopped. Run npm start again.');
    return undefined;
  }
}

/** Has the server cause a fault, and reports in the words that `describe` gives for the connections it broke. */
async function cause(fault: string, value: boolean, describe: (dropped: number) => string): Promise<boolean> {
  const reply = await ask<{ dropped: number }>(fault, { method: 'POST', body: String(value) });
  if (reply) tell(describe(reply.dropped));
  return !!reply;
}

function describeDrop(dropped: number): string {
  if (dropped === 0) return 'No connection is open. Ask something, and drop it mid-answer.';
  return `Dropped ${dropped} ${dropped === 1 ? 'connection' : 'connections'}.`;
}

async function switchAgent(isUnreachable: boolean): Promise<void> {
  const news = isUnreachable ? 'The agent is unreachable. Messages will wait.' : 'The agent is back.';
  if (!(await cause('unreachable', isUnreachable, () => news))) {
    unreachable.checked = !isUnreachable;
    return;
  }
  // The chat would find out by itself, but its waits grow. At other times, retry() would ask a failed question again.
  if (!isUnreachable && (chat.status === 'reconnecting' || chat.status === 'offline')) await chat.retry();
}

/** Another tab or a later page may have switched the agent. */
async function refreshSwitch(): Promise<void> {
  unreachable.checked = (await ask<boolean>('unreachable')) ?? unreachable.checked;
}

addEventListener('pageshow', ({ persisted }) => persisted && void refreshSwitch());
document.addEventListener('visibilitychange', () => document.hidden || void refreshSwitch());
document.querySelector('#drop')!.addEventListener('click', () => void cause('drop', true, describeDrop));
unreachable.addEventListener('change', () => void switchAgent(unreachable.checked));
