import { createApp, reactive } from 'vue/dist/vue.esm-bundler.js';
import { submit } from './submit.js';

createApp({
  setup: () => ({ state: reactive({ name: '', count: 0, size: 'small', post: '', gift: false, note: '' }), submit }),
  template: `
    <form @submit.prevent="submit(state, '/svelte')">
      <label>Name <input v-model.trim="state.name"></label>
      <label>Count <input v-model.number="state.count" type="number"></label>
      <label>Size
        <select v-model="state.size"><option value="small">Small</option><option value="large">Large</option></select>
      </label>
      <label><input v-model="state.post" type="radio" value="slow"> By road</label>
      <label><input v-model="state.post" type="radio" value="fast"> By air</label>
      <label><input v-model="state.gift" type="checkbox"> It is a gift</label>
      <label>Note <textarea v-model.lazy="state.note"></textarea></label>
      <button :disabled="!state.name">Order</button>
    </form>`,
}).mount('#app');
