// Package visibility decides the cpo and npo levels of the data types whose
// results come of many updates. A reader's view is the updates of its key that are
// ordered before it. The arbitration is the order in which they are replayed: one
// for all readers under cpo, and one for each under npo.
//
// Only an edge from an update to a reader of its key can help, and every edge
// narrows what others may return. So the search builds the least ordering
// (search.go). It enters each operation after all that must precede it, and asks a
// rule what more a reader must see, and which updates it must replay before which
// (arbitration.go). Where the rule has several answers the search guesses
// (choose.go). On a conflict it jumps back to the latest guess that had a part in
// it (blame.go). A conflict that rests on no guess refutes the level.
//
// A type's traits pick its rule (rules.go):
//
//   - members.go: a set's read sees an add of each element that it lists, and no
//     update that goes against it is the last of its element.
//   - sequence.go: a list's or a string's read is spelled by a put and some appends.
//   - queue.go: a dequeue sees its element's enqueue, and a dequeue of each other
//     element that would be in its way. Equal elements are paired up first
//     (queue_copies.go).
//   - counter.go: a counter's read sees any adds that have its sum.
//   - replay.go needs no trait: it tries every view, and replays it on the State.
//
// With unique elements the first two never guess, and take time linear in the file.
//
// A counter's read has too many explanations to try them all. Bounds refute most
// violations (counter.go), and oldest.go builds an ordering with no promise to
// find one. Eventual and weak relate no two readers, so for counters they are a
// subset sum (subset_sum.go), and for queues a count of each element
// (total_queue.go).
package visibility
