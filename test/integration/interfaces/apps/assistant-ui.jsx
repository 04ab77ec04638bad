import { useChat } from '@ai-sdk/react';
import {
  AssistantRuntimeProvider,
  ComposerPrimitive,
  MessagePrimitive,
  ThreadPrimitive,
  useAssistantTool,
} from '@assistant-ui/react';
import { useAISDKRuntime } from '@assistant-ui/react-ai-sdk';
import { lastAssistantMessageIsCompleteWithToolCalls } from 'ai';
import { StrictMode, useEffect } from 'react';
import { createRoot } from 'react-dom/client';
import { createTransport } from './ai-sdk.js';
import { log, settings } from './page.js';

const transport = createTransport();

const locate = {
  toolName: 'locate',
  parameters: { type: 'object' },
  execute() {
    log('locate');
    return { city: 'Oslo' };
  },
};

function Message() {
  return (
    <MessagePrimitive.Root role="article">
      <MessagePrimitive.Parts components={{ Text: ({ text }) => text }} />
    </MessagePrimitive.Root>
  );
}

function Thread() {
  useAssistantTool(locate);
  return (
    <ThreadPrimitive.Root>
      <ThreadPrimitive.Messages components={{ Message }} />
      <ComposerPrimitive.Root>
        <ComposerPrimitive.Input />
        <ComposerPrimitive.Send>Send</ComposerPrimitive.Send>
        <ComposerPrimitive.Cancel>Stop</ComposerPrimitive.Cancel>
      </ComposerPrimitive.Root>
    </ThreadPrimitive.Root>
  );
}

function Assistant() {
  const sendAutomaticallyWhen = lastAssistantMessageIsCompleteWithToolCalls;
  const chat = useChat({ id: settings.id, transport, sendAutomaticallyWhen, onFinish: () => log('onFinish') });
  useEffect(() => transport.connect(chat), [chat.id]);
  return (
    <AssistantRuntimeProvider runtime={useAISDKRuntime(chat)}>
      <Thread />
    </AssistantRuntimeProvider>
  );
}

createRoot(document.body.appendChild(document.createElement('div'))).render(
  <StrictMode>
    <Assistant />
  </StrictMode>,
);
