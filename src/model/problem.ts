export type ErrorCode =
  | 'config'
  | 'http'
  | 'cors'
  | 'unauthorized'
  | 'not-a-stream'
  | 'bad-frame'
  | 'wrong-protocol'
  | 'agent'
  | 'interrupted'
  | 'limit'
  | 'unsupported'
  | 'storage'
  | 'renderer'
  | 'internal';

/** What went wrong, as plain data. The message names the cause and the remedy. */
export interface Problem {
  code: ErrorCode;
  message: string;
  /** @internal The label that tells a visitor of it, where the code is too broad to choose one. */
  label?: 'tooMuch' | 'outgrown' | 'filtered' | 'tryAgain' | 'unconfirmed' | 'notLoaded' | 'onlyHere';
  /** @internal As `label`, for later labels. A page of an earlier release would show nothing for those in `label`. */
  situation?: 'busy' | 'unreachable' | 'forbidden' | 'unavailable';
  /** @internal Why the server would refuse the same request again. */
  refusal?: 'too-long' | 'no-credit' | 'not-stored';
  /**
   * @internal The server's own sentence, where it speaks to the visitor. Earlier releases stored any sentence of a
   * server as `said`, a stack trace too, so that is never read.
   */
  forVisitor?: string;
  /** @internal The server's refusal as it came, for another interface to make its own error of. */
  reply?: { status: number; statusText: string; body: string };
}

export class AgentChatError extends Error implements Problem {
  override readonly name = 'AgentChatError';
  /** @internal */
  declare label?: Problem['label'];

  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message);
  }
}

export function toProblem(error: unknown): Problem {
  return {
    code: error instanceof AgentChatError ? error.code : 'internal',
    message: error instanceof Error ? error.message : String(error),
    ...(error instanceof AgentChatError && error.label && { label: error.label }),
  };
}
