(ns sop.suite.driver.guard
  "Gives a driver that may block for ever a time limit and a fresh connection after each error."
  (:require [sop.suite.driver :as d])
  (:import (java.util.concurrent ExecutionException Future TimeUnit TimeoutException)))

(defn- within [timeout-ms f]
  (let [^Future work (future (f))]
    (try
      (.get work (long timeout-ms) TimeUnit/MILLISECONDS)
      (catch TimeoutException _ (throw (TimeoutException. "timeout")))
      (catch ExecutionException e (throw (.getCause e)))
      (finally (.cancel work true)))))

(defn guarded
  "A driver for one thread at a time, over connections made by calling
  `connect`, which must itself give up in bounded time."
  [timeout-ms connect]
  (let [current    (atom nil)
        connection #(or @current
                        (reset! current (try (connect)
                                             (catch InterruptedException e (throw e))
                                             (catch Exception e (throw (d/not-sent e))))))
        ;; Closing can block on a server that is cut off.
        discard!   #(when-let [old (first (reset-vals! current nil))]
                      (future (d/close! old)))
        call       (fn [f & args]
                     (let [driver (connection)]
                       (try (within timeout-ms #(apply f driver args))
                            (catch Exception e
                              (discard!)
                              (throw e)))))]
    (reify
      d/Registers
      (fetch [_ k] (call d/fetch k))
      (store! [_ k cell] (call d/store! k cell))
      (cas! [_ k expected cell] (call d/cas! k expected cell))

      d/Sets
      (insert! [_ k element] (call d/insert! k element))
      (elements [_ k] (call d/elements k))

      d/Counters
      (increase! [_ k amount] (call d/increase! k amount))
      (total [_ k] (call d/total k))

      d/Queues
      (enqueue! [_ k element] (call d/enqueue! k element))
      (dequeue! [_ k] (call d/dequeue! k))

      d/Locks
      (acquire! [_ k] (call d/acquire! k))
      (release! [_ k] (call d/release! k))

      d/Connection
      (close! [_] (some-> (discard!) (deref timeout-ms nil))))))
