import type { AgentChat } from 'agent-chat/react';
import { useRef } from 'react';

export function SupportChat({ user }: { user?: string }) {
  const chat = useRef<AgentChat>(null);
  return (
    <>
      <agent-chat
        ref={chat}
        className="support"
        endpoint="/api/chat"
        conversation-id="order-7"
        user={user}
        launcher
        consent
        headers={() => ({ Authorization: 'Bearer token' })}
        labels={{ send: 'Enviar' }}
        onagent-chat-status={({ detail }) => detail.status === 'offline' && chat.current?.retry()}
      >
        <p slot="greeting">Hello</p>
      </agent-chat>
      {/* @ts-expect-error There is no such theme. */}
      <agent-chat theme="blue" />
      {/* @ts-expect-error It can only be read. */}
      <agent-chat currentConversationId="order-7" />
      {/* @ts-expect-error A method is not a setting. */}
      <agent-chat stop={() => Promise.resolve()} />
    </>
  );
}
