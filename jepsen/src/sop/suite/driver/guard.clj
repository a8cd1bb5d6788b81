(ns sop.suite.driver.guard
  "Gives a driver that may block for ever a time limit and a fresh connection after each error."
  (:require [sop.suite.registers :as r])
  (:import (java.util.concurrent ExecutionException Future TimeUnit TimeoutException)))

(defn- within [timeout-ms f]
  (let [^Future work (future (f))]
    (try
      (.get work (long timeout-ms) TimeUnit/MILLISECONDS)
      (catch TimeoutException _ (throw (TimeoutException. "timeout")))
      (catch ExecutionException e (throw (.getCause e)))
      (finally (.cancel work true)))))

(defn guarded
  "Registers for one thread at a time, over connections made by calling
  `connect`, which must itself give up in bounded time."
  [timeout-ms connect]
  (let [current    (atom nil)
        connection #(or @current
                        (reset! current (try (connect)
                                             (catch InterruptedException e (throw e))
                                             (catch Exception e (throw (r/not-sent e))))))
        ;; Closing can block on a server that is cut off.
        discard!   #(when-let [old (first (reset-vals! current nil))]
                      (future (r/close! old)))
        call       (fn [f & args]
                     (let [registers (connection)]
                       (try (within timeout-ms #(apply f registers args))
                            (catch Exception e
                              (discard!)
                              (throw e)))))]
    (reify r/Registers
      (fetch [_ k] (call r/fetch k))
      (store! [_ k cell] (call r/store! k cell))
      (cas! [_ k expected cell] (call r/cas! k expected cell))
      (close! [_] (some-> (discard!) (deref timeout-ms nil))))))
