// Installs the interfaces that the transports work under, which take 200 MB.
import { installSuite } from '../../support/install-suite.js';

installSuite(import.meta.dirname);
