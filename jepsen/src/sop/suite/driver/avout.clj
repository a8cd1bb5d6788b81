(ns sop.suite.driver.avout
  "Registers in Avout's atoms: updates take a ZooKeeper lock, and reads do not.
  docs/systems.md lists the traps that this steps around."
  (:require [avout.core :as avout]
            [avout.state :as state]
            [sop.suite.driver :as d]
            [sop.suite.driver.zookeeper :as zookeeper]
            [zookeeper :as zk])
  (:import (avout.atoms DistributedAtom)
           (java.util.concurrent TimeUnit TimeoutException)
           (java.util.concurrent.locks ReadWriteLock)))

(defn- attach [session k]
  (let [atom-name (str "/atom-" k)]
    ;; Left to itself Avout makes this znode ephemeral, and the value would
    ;; vanish with the session that made it.
    (zk/create-all session (str atom-name "/data") :persistent? true)
    ;; With an initial value, zk-atom would reset the atom.
    (avout/zk-atom session atom-name)))

(defn- current
  "The atom's value on the server. deref would answer from a cache that a watch
  clears late, or never if a writer dies between writing and notifying."
  [zk-atom]
  (state/setCache zk-atom nil)
  @zk-atom)

(defn- with-lock
  "Calls f with the atom's write lock, which Avout's own updates then re-enter.
  Their untimed lock() can miss its wake-up and hang; the timed tryLock cannot."
  [^DistributedAtom zk-atom timeout-ms f]
  (let [lock (.writeLock ^ReadWriteLock (.-lock zk-atom))]
    (when-not (.tryLock lock (long timeout-ms) TimeUnit/MILLISECONDS)
      (throw (TimeoutException. "timeout")))
    (try (f)
         (finally (.unlock lock)))))

(defn connect
  "After any error, close these registers: only the end of the session is sure
  to free a lock."
  [host timeout-ms]
  ;; avout/connect would wait for ever on a server that is cut off.
  (let [session (zookeeper/open-session host timeout-ms)
        atom-of (memoize (partial attach session))]
    (reify
      d/Registers
      (fetch [_ k]
        (current (atom-of k)))
      (store! [_ k cell]
        (with-lock (atom-of k) timeout-ms #(avout/reset!! (atom-of k) cell)))
      (cas! [_ k expected cell]
        (with-lock (atom-of k) timeout-ms
          #(let [found    (current (atom-of k))
                 swapped? (= expected (:value found))]
             (when swapped?
               (avout/reset!! (atom-of k) cell))
             {:swapped? swapped?, :found found})))

      d/Connection
      (close! [_]
        (.close session)))))
