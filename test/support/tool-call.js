/** The AI SDK's events for a call of a tool, and for its result if it has one. */
export function toolCall(toolCallId, toolName, input, output) {
  return [
    { type: 'tool-input-available', toolCallId, toolName, input },
    ...(output === undefined ? [] : [{ type: 'tool-output-available', toolCallId, output }]),
  ];
}
