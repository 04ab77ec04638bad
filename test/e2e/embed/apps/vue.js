import 'agent-chat/vue';
import { createApp } from 'vue/dist/vue.esm-bundler.js';

const app = createApp({
  // `body` is reactive, so the element is given a proxy, which cannot be cloned for a worker.
  data: () => ({ settings: window.settings, body: { tone: 'dry' }, renders: 0, isShown: true, finished: [] }),
  template: `
    <button @click="renders++; body = { ...body }">Render {{ renders }}</button>
    <button @click="isShown = !isShown">Toggle</button>
    <output>{{ finished.join() }}</output>
    <agent-chat
      v-if="isShown"
      v-bind="settings"
      :launcher="false"
      :body="body"
      :labels="{ stop: 'Halt' }"
      :suggestions="['Hello']"
      :renderers="{ weather: () => 'Sunny' }"
      :headers="() => ({ Authorization: 'Bearer token-' + renders })"
      @agent-chat-message="finished.push($event.detail.status)"
    />`,
});
app.config.compilerOptions.isCustomElement = (tag) => tag === 'agent-chat';
app.mount('main');
