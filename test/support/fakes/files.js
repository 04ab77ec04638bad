const GIF = new TextEncoder().encode('GIF89a');

/** A picture of that name. */
export const attachment = (name) => ({
  name,
  type: 'image/gif',
  size: GIF.length,
  arrayBuffer: async () => GIF.buffer,
});

// Node has no FileReader, and its own way to read a file does not follow a fake clock.
globalThis.FileReader ??= class {
  result = 'data:image/gif;base64,R0lGODlh';

  readAsDataURL() {
    queueMicrotask(() => this.onload());
  }
};
