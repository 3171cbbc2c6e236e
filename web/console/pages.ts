import {
  BookOpen,
  Braces,
  CalendarClock,
  ClipboardList,
  FileUp,
  Gauge,
  GitBranch,
  LayoutDashboard,
  ListOrdered,
  type LucideIcon,
  MapPin,
  Package,
  ShoppingCart,
  Tag,
  Truck,
  Users,
  Waypoints,
  Workflow,
  Zap,
} from 'lucide-preact';
import type { ComponentType } from 'preact';
import { settings } from '../shared/settings.js';
import { DevicePage, UserPage } from './access/user-page.js';
import { UsersPage } from './access/users-page.js';
import { EventsPage } from './events/events-page.js';
import { ExplorerPage } from './explorer/explorer-page.js';
import { LoadPage } from './load/load-page.js';
import { SchedulesPage } from './operations/schedules-page.js';
import { TaskQueuesPage } from './operations/task-queues-page.js';
import { VersionsPage } from './operations/versions-page.js';
import { OverviewPage } from './overview/overview-page.js';
import { lazy } from './ui/load.js';
import { DeliveriesPage, DeliveryPage } from './warehouse/deliveries-page.js';
import { ImportPage } from './warehouse/import-page.js';
import { ItemPage, ItemsPage } from './warehouse/items-page.js';
import { LabelsPage } from './warehouse/labels-page.js';
import { LedgerPage } from './warehouse/ledger.js';
import { LocationsPage } from './warehouse/locations-page.js';
import { OrderPage, OrdersPage } from './warehouse/orders-page.js';
import { WorkPage } from './work/work-page.js';
import { RunPage } from './workflows/run-page.js';
import { WorkflowsPage } from './workflows/workflows-page.js';

interface PageEntry {
  /** Below `/console/`. A page at `orders/order` lights the menu entry of `orders`. */
  path: string;
  component: ComponentType;
  menu?: { group: 'Operations' | 'Warehouse' | 'Engine' | 'Tools'; title: string; icon: LucideIcon };
}

/** These need only Temporal, so `waybill server start-dev` shows them too. */
const enginePages: PageEntry[] = [
  { path: '', component: OverviewPage, menu: { group: 'Operations', title: 'Overview', icon: LayoutDashboard } },
  { path: 'workflows', component: WorkflowsPage, menu: { group: 'Operations', title: 'Workflows', icon: Workflow } },
  { path: 'workflows/run', component: RunPage },
  {
    path: 'task-queues',
    component: TaskQueuesPage,
    menu: { group: 'Engine', title: 'Task queues', icon: ListOrdered },
  },
  { path: 'versions', component: VersionsPage, menu: { group: 'Engine', title: 'Versions', icon: GitBranch } },
  { path: 'schedules', component: SchedulesPage, menu: { group: 'Engine', title: 'Schedules', icon: CalendarClock } },
  {
    path: 'processes',
    component: lazy(async () => (await import('./bpmn/processes-page.js')).ProcessesPage),
    menu: { group: 'Engine', title: 'Processes', icon: Waypoints },
  },
];

const apiPages: PageEntry[] = [
  { path: 'work', component: WorkPage, menu: { group: 'Operations', title: 'Work', icon: ClipboardList } },
  { path: 'events', component: EventsPage, menu: { group: 'Operations', title: 'Events', icon: Zap } },
  { path: 'orders', component: OrdersPage, menu: { group: 'Warehouse', title: 'Orders', icon: ShoppingCart } },
  { path: 'orders/order', component: OrderPage },
  { path: 'deliveries', component: DeliveriesPage, menu: { group: 'Warehouse', title: 'Deliveries', icon: Truck } },
  { path: 'deliveries/delivery', component: DeliveryPage },
  { path: 'items', component: ItemsPage, menu: { group: 'Warehouse', title: 'Items', icon: Package } },
  { path: 'items/item', component: ItemPage },
  { path: 'locations', component: LocationsPage, menu: { group: 'Warehouse', title: 'Locations', icon: MapPin } },
  { path: 'ledger', component: LedgerPage, menu: { group: 'Warehouse', title: 'Ledger', icon: BookOpen } },
  { path: 'import', component: ImportPage, menu: { group: 'Warehouse', title: 'Import and export', icon: FileUp } },
  { path: 'labels', component: LabelsPage, menu: { group: 'Warehouse', title: 'Labels', icon: Tag } },
  { path: 'users', component: UsersPage, menu: { group: 'Tools', title: 'Users and tokens', icon: Users } },
  { path: 'users/user', component: UserPage },
  { path: 'users/device', component: DevicePage },
  { path: 'load', component: LoadPage, menu: { group: 'Tools', title: 'Load', icon: Gauge } },
  { path: 'explorer', component: ExplorerPage, menu: { group: 'Tools', title: 'GraphQL explorer', icon: Braces } },
];

export const pages = settings.engineOnly ? enginePages : [...enginePages, ...apiPages];
