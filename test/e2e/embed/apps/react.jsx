import 'agent-chat/react';
import { StrictMode, useState } from 'react';
import { createRoot } from 'react-dom/client';

function App({ settings }) {
  const [renders, setRenders] = useState(0);
  const [isShown, setShown] = useState(true);
  const [finished, setFinished] = useState([]);
  return (
    <>
      <button onClick={() => setRenders(renders + 1)}>Render {renders}</button>
      <button onClick={() => setShown(!isShown)}>Toggle</button>
      <output>{finished.join()}</output>
      {isShown && (
        <agent-chat
          {...settings}
          launcher={false}
          body={{ tone: 'dry' }}
          labels={{ stop: 'Halt' }}
          suggestions={['Hello']}
          renderers={{ weather: () => 'Sunny' }}
          headers={() => ({ Authorization: `Bearer token-${renders}` })}
          onagent-chat-message={({ detail }) => setFinished([...finished, detail.status])}
        />
      )}
    </>
  );
}

createRoot(document.querySelector('main')).render(
  <StrictMode>
    <App settings={window.settings} />
  </StrictMode>,
);
