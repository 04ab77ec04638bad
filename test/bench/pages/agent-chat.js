// The tag and its script are in the page's HTML.
const chat = document.querySelector('agent-chat');

window.mount = () => document.body.appendChild(chat.cloneNode());
window.contestant = {
  chat,
  get root() {
    return chat.shadowRoot?.querySelector('.log');
  },
  ask: (text) => void chat.send(text),
};
