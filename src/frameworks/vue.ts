// The types of `agent-chat/vue`. At run time that path is `agent-chat` itself.
import type { EmitFn, HTMLAttributes, PublicProps } from 'vue';
import type { AgentChat } from '../index.js';
import type { Events, Properties } from './properties.js';

export * from '../index.js';

type Camel<Name> = Name extends `${infer First}-${infer Rest}` ? `${First}${Capitalize<Camel<Rest>>}` : Name;

type Listeners = { [Type in keyof Events as Camel<`on-${Type}`>]?: (event: Events[Type]) => void };

/** Vue's template checker reads `$props` and `$emit`. The element itself has neither. */
type Component = new () => AgentChat & {
  $props: Omit<HTMLAttributes, keyof Properties> & Properties & Listeners & PublicProps;
  $emit: EmitFn<{ [Type in keyof Events]: (event: Events[Type]) => void }>;
};

declare module 'vue' {
  interface GlobalComponents {
    'agent-chat': Component;
  }
}
