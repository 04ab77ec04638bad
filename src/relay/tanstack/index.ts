export { durableConnection, type DurableConnection, type DurableConnectionOptions } from './connection.js';
