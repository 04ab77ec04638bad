// The types of the transports fit AI SDK 7 and TanStack AI. test:package's Next.js app checks them with AI SDK 6.
import { Chat, useChat } from '@ai-sdk/react';
import { Chat as VueChat, useChat as useVueChat } from '@ai-sdk/vue';
import { ChatClient } from '@tanstack/ai-client';
import { DurableChatTransport } from 'agent-chat/ai-sdk';
import { durableConnection } from 'agent-chat/tanstack';
import type { UIMessage } from 'ai';

type Message = UIMessage<{ model: string }, { weather: { city: string } }>;

const transport = new DurableChatTransport<Message>({
  user: 'ada',
  prepareSendMessagesRequest: ({ messages }) => ({ body: { model: messages[0]?.metadata?.model } }),
});

transport.connect(useChat<Message>({ transport }));
transport.connect(new Chat<Message>({ transport }));
transport.connect(useVueChat<Message>({ transport }));
transport.connect(new VueChat<Message>({ transport }));

const plain = new DurableChatTransport();
plain.connect(useChat({ transport: plain }));

// @ts-expect-error It needs the whole chat.
transport.connect({ id: 'support' });
// @ts-expect-error There is no such route.
new DurableChatTransport({ routes: { history: '/history' } });

new ChatClient({ connection: durableConnection('/api/chat', { keepDays: 7 }), threadId: 'support', persistence: true });
