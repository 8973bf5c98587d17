/**
 * An export is a note named `(Export) Name` and what it links to. Compiling one only reads, and gives a bundle of
 * files in memory. A build puts that bundle in Exports/, an import puts it in another Flint's Imports/, and a status
 * compares it with what is on disk. Each folder's manifest says which files are ours to replace.
 */
export { type BuildReport, buildExports, type ExportStatus, exportStatuses } from './build.ts';
export { describeLeftovers, type Leftovers } from './built-folder.ts';
export type { Bundle, OnProgress, UnresolvedLink } from './bundle.ts';
export { addImport, planImports, removeImport } from './imports.ts';
export { type ImportListing, listImports, listOffers } from './list-imports.ts';
