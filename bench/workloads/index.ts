import { searchPage } from './search.ts';

export const workloads = { search: searchPage };
