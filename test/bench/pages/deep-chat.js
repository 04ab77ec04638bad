// The library's own bundle is loaded before this.
const chat = document.createElement('deep-chat');
chat.style.cssText = 'width: 408px; height: 592px; font-family: system-ui';
chat.connect = { url: '/stream/deep-chat', stream: { partialRender: true } };
chat.browserStorage = location.search.includes('stored');
chat.onComponentRender = () => {
  window.contestant = {
    get root() {
      return chat.shadowRoot.querySelector('#messages');
    },
    ask: (text) => chat.submitUserMessage({ text }),
  };
};
document.body.append(chat);
