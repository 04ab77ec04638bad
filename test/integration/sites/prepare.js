// Installs MUI and Django. WordPress comes from Debian.
import { installSuite } from '../../support/install-suite.js';
import { prepareDjango } from './django/server.js';

installSuite(import.meta.dirname);
await prepareDjango();
