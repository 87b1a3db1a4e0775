export { type FilteredRegion, type Region, RegionDigraph, type RegionDigraphVisitor } from './digraph';
export { RegionFilter, RegionFilterBuilder, type SharingPolicy } from './filter';
