// The types of `agent-chat/react`. At run time that path is `agent-chat` itself.
import type { DetailedHTMLProps, HTMLAttributes } from 'react';
import type { AgentChatMarkdown } from '../elements/markdown/index.js';
import type { AgentChat } from '../index.js';
import type { Events, Properties } from './properties.js';

export * from '../index.js';

/** React listens to a custom element's event under `on` and the event's exact name. */
type Listeners = { [Type in keyof Events as `on${Type}`]?: (event: Events[Type]) => void };

type Props = Omit<DetailedHTMLProps<HTMLAttributes<AgentChat>, AgentChat>, keyof Properties> & Properties & Listeners;

type MarkdownProps = DetailedHTMLProps<HTMLAttributes<AgentChatMarkdown>, AgentChatMarkdown> &
  Pick<AgentChatMarkdown, 'text' | 'streaming' | 'imageOrigins' | 'labels' | 'codeRenderers'>;

declare module 'react' {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- JSX is looked up in this namespace.
  namespace JSX {
    interface IntrinsicElements {
      'agent-chat': Props;
      'agent-chat-markdown': MarkdownProps;
    }
  }
}
