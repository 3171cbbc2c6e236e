import type { Layout } from '../table/layout.js';
import { AMAZON } from './amazon.js';
import { ERPNEXT } from './erpnext.js';
import { ODOO } from './odoo.js';
import { SHOPIFY } from './shopify.js';
import { WOOCOMMERCE } from './woocommerce.js';

/** The exports of other systems. Of those whose marks a file has, the first is taken. */
export const LAYOUTS: Layout[] = [...SHOPIFY, ...WOOCOMMERCE, ...AMAZON, ...ODOO, ...ERPNEXT];

export const SOURCES = [...new Set(LAYOUTS.map(({ source }) => source))];
