/** A real `Chat` of this product on a platform that the test chooses. Its `core` is at hand, as it is for views. */
export function chatOn({ Chat, ChatCore }, platform, options) {
  const core = new ChatCore(platform);
  core.setOptions(options);
  if (core.failure) throw new Error(core.failure.message);
  return Object.assign(new Chat(core), { core });
}
