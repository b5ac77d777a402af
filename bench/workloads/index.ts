import type { Reply } from '../http.ts';
import type { WorkloadName } from '../options.ts';
import { childFilter } from './child.ts';
import { dashboard } from './dashboard.ts';
import { deepPage } from './deep.ts';
import { bookById, entities } from './lookups.ts';
import { searchPage } from './search.ts';
import { storefrontPage } from './storefront.ts';
import type { MakeWorkload } from './workload.ts';

export const workloads: Record<WorkloadName, MakeWorkload<Reply>> = {
  book: bookById,
  search: searchPage,
  storefront: storefrontPage,
  child: childFilter,
  deep: deepPage,
  entities,
  dashboard,
};
