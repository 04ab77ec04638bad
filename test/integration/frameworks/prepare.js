// Installs the frameworks, which take 700 MB.
import { installSuite } from '../../support/install-suite.js';

installSuite(import.meta.dirname);
