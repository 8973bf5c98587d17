/** A Flint as a place: where its root is, what flint.toml declares, and which Flints this machine knows. */
export { findRoot } from './root.ts';
