// Package explore finds lively settings, since most settings of the automaton
// are dull.
//
// A [Search] draws numbered candidates from a patch's seed and screens each on
// a small grid without making a sound. It then keeps those that differ most,
// once each has stayed lively at its own size for its whole duration, and
// writes them to a folder with a gallery. A candidate depends only on its
// number, so shards of a search can run anywhere and in any order.
//
// [Jump] and [Relative] find one sound quickly, for a player.
package explore
