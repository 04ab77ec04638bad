// Its own installer, which loads the launcher first and the panel when that is pressed.
window.siteAgentConfig = {
  config: { apiUrl: '/stream/persona', parseSSEEvent: (event) => event },
  onLauncherShown: ({ element }) => element.click(),
  onChatReady(widget) {
    window.contestant = {
      get root() {
        return [...document.querySelectorAll('[data-message-id]')].at(-1) ?? document.body;
      },
      ask: (text) => widget.submitMessage(text),
    };
  },
};
document.head.append(Object.assign(document.createElement('script'), { src: '/persona/install.global.js' }));
