// gzip finds a repeat only within 32 kB, so a bundle is smaller when modules that resemble each other lie together.
import path from 'node:path';
import MagicString from 'magic-string';

/** What each file's bundle starts with. These are modules that it holds anyway, and none cares when it loads. */
const FIRST = {
  'src/elements/widget.ts': [
    'marked',
    '../markdown/needs.js',
    '../markdown/writer.js',
    '../client/transport/heartbeat.js',
    '../engine/wire/clock.js',
    '../markdown/highlight.js',
    '../markdown/view.js',
    '../client/options.js',
    '../client/emitter.js',
    './common/ui.js',
    '../model/change.js',
    '../client/messages.js',
    '../client/transport/homes.js',
    '../client/chat.js',
    './event-tap.js',
    './panel/panel.js',
    './panel/layout.js',
  ],
  'sw/listen.ts': [
    '../src/protocols/registry.js',
    '../src/protocols/signatures.js',
    '../src/protocols/clues.js',
    '../src/engine/turn/next.js',
    '../src/engine/drive/reading.js',
    '../src/engine/drive/session.js',
  ],
};

export function orderModules() {
  const entries = new Map(Object.entries(FIRST).map(([file, first]) => [path.resolve(file), first]));
  return {
    name: 'order-modules',
    transform(code, id) {
      if (!entries.has(id)) return null;
      const imports = entries.get(id).map((name) => `import '${name}';`);
      const edited = new MagicString(code).prepend(imports.join(''));
      return { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }) };
    },
  };
}
