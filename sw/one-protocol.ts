// The entry of a worker that has one protocol. It lacks parts of the engine, so no other can be registered in it.
import './index.js';
