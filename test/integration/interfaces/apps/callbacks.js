const textOf = ({ parts }) => parts.map(({ text = '' }) => text).join('');

/** The callbacks of an app with one tool of its own, `locate`. `ai` is its release of the SDK. */
export function callbacksOf(ai, currentChat, log) {
  return {
    onToolCall({ toolCall: { toolName: tool, toolCallId } }) {
      log('onToolCall', toolCallId);
      if (tool === 'locate') void currentChat().addToolOutput({ tool, toolCallId, output: { city: 'Oslo' } });
    },
    onFinish({ message, isAbort, isError, isDisconnect }) {
      const how = (isAbort && 'aborted') || (isDisconnect && 'cut') || (isError && 'failed') || 'done';
      log('onFinish', how, textOf(message));
    },
    onError: ({ name, message, statusCode }) => log('onError', name, message, statusCode ?? null),
    sendAutomaticallyWhen({ messages }) {
      const parts = messages.at(-1).parts;
      const lastStep = parts.slice(parts.findLastIndex(({ type }) => type === 'step-start') + 1);
      const hasResult = lastStep.some(({ type, state }) => type === 'tool-locate' && state === 'output-available');
      return hasResult || ai.lastAssistantMessageIsCompleteWithApprovalResponses({ messages });
    },
  };
}
