// Takes the place of src/engine/drive/fork.ts in the worker of a protocol whose server cannot fork a conversation.
export const findFork = () => undefined;
