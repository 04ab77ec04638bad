// Builds each release that is not yet in the cache, which takes minutes.
import { releasedBuild, RELEASES, withoutRelease } from '../../support/released.js';

if (!withoutRelease) RELEASES.forEach((commit) => releasedBuild(commit));
