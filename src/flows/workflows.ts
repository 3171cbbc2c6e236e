export { Counting_StockCountCreate, CycleCounting } from './counting/index.js';
export { LookUp } from './look-up.js';
export { MoveGoods } from './moving.js';
export { Picking_OrderCreate } from './picking.js';
export { PutAway_PutAwayCreate } from './put-away.js';
export { PutBack_OrderCancel } from './put-back.js';
export { Receiving_InboundDeliveryCreate } from './receiving.js';
export { Replenishment_ReplenishmentOrderCreate } from './replenishment.js';
