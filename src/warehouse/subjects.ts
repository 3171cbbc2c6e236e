// One line for each subject. Where several uses keep a row from being deleted, the refusal names the first in this order.
export * from './sites/index.js';
export * from './items/index.js';
export * from './locations/index.js';
export * from './parties/index.js';
export * from './stock/index.js';
export * from './replenishment/index.js';
export * from './counts/index.js';
export * from './movements/index.js';
export * from './orders/index.js';
export * from './inbound/index.js';
export * from './put-aways/index.js';
export * from './scans/index.js';
