// Installs the makers' libraries for MCP Apps and A2UI, which take 170 MB.
import { installSuite } from '../../support/install-suite.js';

installSuite(import.meta.dirname);
