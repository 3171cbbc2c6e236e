export { addressRun, cancelOnce, CLOSE_EVENT, notRunning, signalOnce, successorOf } from './address-run.js';
export { Repeatable } from './repeatable.js';
export { startOnce } from './start-once.js';
