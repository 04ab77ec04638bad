import 'agent-chat';
import { AgentChatError, Chat, type ChatMessage } from 'agent-chat/client';

const element = document.querySelector('agent-chat')!;
element.headers = async () => ({ Authorization: 'Bearer token' });
element.addEventListener('agent-chat-message', ({ detail }) => detail satisfies ChatMessage);
document.addEventListener('agent-chat-error', ({ detail }) => detail.code === 'cors');
// @ts-expect-error There is no such error code.
document.addEventListener('agent-chat-error', ({ detail }) => detail.code === 'cros');
// @ts-expect-error The status is read-only.
element.status = 'idle';

try {
  for await (const event of new Chat({ endpoint: '/api/chat' }).run('Hello')) {
    if (event.type === 'text') event.delta satisfies string;
    // @ts-expect-error A tool event has a part, and no delta.
    if (event.type === 'tool') console.log(event.part.name, event.delta);
  }
} catch (error) {
  if (error instanceof AgentChatError) console.log(error.code);
}
