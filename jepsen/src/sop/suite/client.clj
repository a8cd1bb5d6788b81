(ns sop.suite.client
  "Jepsen's client for any system."
  (:require [jepsen.client :as client]
            [sop.suite.registers :as r]))

(def ^:private ready-within-seconds 120)

(defrecord Client [open per-node? registers]
  client/Client
  (open! [this _test node]
    (assoc this :registers (open node)))

  (setup! [_ _test]
    (r/await-ready! registers ready-within-seconds))

  (invoke! [_ _test op]
    (r/perform! registers op))

  ;; Jepsen tears down one client for each node, when all the others are done.
  (teardown! [_ _test]
    (when per-node? (r/close! registers)))

  (close! [_ _test]
    (when-not per-node? (r/close! registers)))

  ;; Drivers reconnect by themselves, and a local copy must outlive an :info.
  client/Reusable
  (reusable? [_ _test] true))

(defn client [{:keys [open per-node?]} timeout-seconds]
  (let [open #(open % (long (* 1000 timeout-seconds)))]
    (->Client (if per-node? (memoize open) open) per-node? nil)))
