(ns sop.suite.driver
  "What a system offers a test: a connection, with the protocol of one data type or more.")

(defprotocol Connection
  (close! [this]))

(defprotocol Registers
  "A register holds a cell, {:value v, :tag t}, or nil before its first update.
  Each update has a tag of its own, so a history shows which one a reader saw."
  (fetch [this k]
    "Returns the cell of key k.")
  (store! [this k cell]
    "Makes cell the cell of key k.")
  (cas! [this k expected cell]
    "Stores cell if the value of k is expected. Returns {:swapped? boolean,
    :found cell}, both from the last attempt if it took several."))

(defprotocol Sets
  (insert! [this k element])
  (elements [this k]))

(defprotocol Counters
  (increase! [this k amount])
  (total [this k]))

(defprotocol Queues
  (enqueue! [this k element])
  (dequeue! [this k]
    "Returns nil if the queue is empty."))

(defprotocol Locks
  "Closing a connection gives up its locks, at once or when its session expires."
  (acquire! [this k]
    "Returns whether it got the lock.")
  (release! [this k]
    "Returns whether this connection had got the lock."))

(defn not-sent
  "An exception that promises that the request never left the client."
  [cause]
  (ex-info "no connection" {::not-sent? true} cause))

(defn not-sent? [exception]
  (::not-sent? (ex-data exception)))
