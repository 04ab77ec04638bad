// `npm run reference`: rewrites docs/api.md, and adds new public names to their list. It never takes a name off.
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { LIST, listedNames, publicNames } from './public-names.js';
import { reference } from './reference.js';
import { ROOT } from './source.js';

writeFileSync(path.join(ROOT, 'docs/api.md'), reference());
writeFileSync(LIST, `${[...new Set([...listedNames(), ...publicNames()])].sort().join('\n')}\n`);
