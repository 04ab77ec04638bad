// Plain text, a block for each paragraph, drawn as it arrives. It reads only this benchmark's own frames.
const box = document.body.appendChild(Object.assign(document.createElement('div'), { className: 'box scrolls' }));
box.style.whiteSpace = 'pre-wrap';

const newBlock = () => box.appendChild(document.createElement('div')).appendChild(new Text());

async function ask() {
  const reader = (await fetch('/stream/floor', { method: 'POST' })).body
    .pipeThrough(new TextDecoderStream())
    .getReader();
  let [block, rest, frame] = [newBlock(), '', 0];
  for (let chunk; !(chunk = await reader.read()).done;) {
    const frames = (rest + chunk.value).split('\n\n');
    rest = frames.pop();
    for (const text of frames.map((frame) => JSON.parse(frame.slice('data: '.length)))) {
      if (text.includes('\n\n')) block = newBlock();
      block.appendData(text);
    }
    frame ||= requestAnimationFrame(() => {
      frame = 0;
      box.scrollTop = box.scrollHeight;
    });
  }
}

window.contestant = { root: box, ask: () => void ask() };
