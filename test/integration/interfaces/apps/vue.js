import * as sdk from '@ai-sdk/vue';
import { createApp, h, onUnmounted, unref } from 'vue';
import { chatOptions, createTransport } from './ai-sdk.js';
import { settings } from './page.js';

const Chat = {
  setup() {
    const transport = createTransport();
    const options = chatOptions(transport);
    // Only the later release has the hook.
    const { useChat } = { ...sdk };
    const chat = (window.chat = settings.usesHook ? useChat(options) : new sdk.Chat(options));
    let disconnect = transport.connect(chat);
    onUnmounted(() => disconnect());
    window.connectAs = (user) => {
      disconnect();
      disconnect = createTransport(user).connect(chat);
    };
    return () => h('output', JSON.stringify({ status: unref(chat.status), messages: unref(chat.messages) }));
  },
};

const container = document.body.appendChild(document.createElement('div'));
let app;
window.mount = () => void (app = createApp(Chat)).mount(container);
window.unmount = () => app.unmount();
window.mount();
