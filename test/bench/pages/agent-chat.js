// The page script is loaded before this. The page's query gives the element's attributes.
window.mount = () => {
  const chat = document.createElement('agent-chat');
  chat.className = 'box';
  chat.setAttribute('endpoint', '/stream/agentflow');
  for (const [name, value] of new URLSearchParams(location.search)) chat.setAttribute(name, value);
  return document.body.appendChild(chat);
};

const chat = window.mount();
window.contestant = {
  chat,
  get root() {
    return chat.shadowRoot?.querySelector('.log');
  },
  ask: (text) => void chat.send(text),
};
