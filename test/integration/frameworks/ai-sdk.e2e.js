import * as provider from '@ai-sdk/openai-compatible';
import * as ai6 from 'ai';
import * as ai5 from 'ai5';
import * as ai7 from 'ai7';
import * as provider5 from 'openai-compatible5';
import { DECISIONS, testFramework } from './scenarios.js';
import { createRoute } from './servers/ai-sdk.js';
import { resumable } from './servers/resumable.js';

for (const [version, ai, models, lacks] of [
  [5, ai5, provider5, DECISIONS],
  [6, ai6, provider],
  [7, ai7, provider],
]) {
  testFramework(`AI SDK ${version}`, {
    attributes: { protocol: 'ai-sdk' },
    createRoute: (options) => createRoute(ai, models, options),
    lacks,
  });
  testFramework(`AI SDK ${version}, resumable`, {
    attributes: { protocol: 'ai-sdk' },
    createRoute: (options) => resumable(createRoute(ai, models, options)),
    resumes: true,
    only: ['a cut'],
  });
}
