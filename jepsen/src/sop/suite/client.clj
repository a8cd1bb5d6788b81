(ns sop.suite.client
  "Jepsen's client for any system and workload."
  (:require [jepsen.client :as client]
            [sop.suite.driver :as d]
            [sop.suite.operations :as operations]))

(def ^:private ready-within-seconds 120)

(defrecord Client [workload open driver]
  client/Client
  (open! [this _test node]
    (assoc this :driver (open node)))

  (setup! [_ _test]
    (operations/await-ready! workload driver ready-within-seconds))

  (invoke! [_ _test op]
    (operations/perform! workload driver op))

  (teardown! [_ _test])

  (close! [_ _test]
    (d/close! driver))

  ;; Drivers reconnect by themselves, and a local copy must outlive an :info.
  client/Reusable
  (reusable? [_ _test] true))

(defn- replica! [replicas open node]
  @(get (swap! replicas update node #(or % (delay (open node)))) node))

;; The clients of a node share its replica, which lives from setup! to teardown!.
;; It is looked up at each use, since Jepsen from 0.3.12 on also calls teardown!
;; before setup!, on the same client.
(defrecord ReplicaClient [workload open replicas node]
  client/Client
  (open! [this _test node]
    (assoc this :node node))

  (setup! [_ _test]
    (operations/await-ready! workload (replica! replicas open node) ready-within-seconds))

  (invoke! [_ _test op]
    (operations/perform! workload (replica! replicas open node) op))

  (teardown! [_ _test]
    (some-> (swap-vals! replicas dissoc node) (first) (get node) (deref) (d/close!)))

  (close! [_ _test])

  client/Reusable
  (reusable? [_ _test] true))

(defn client [{:keys [open per-node?]} workload timeout-seconds]
  (let [open #(open % (long (* 1000 timeout-seconds)))]
    (if per-node?
      (->ReplicaClient workload open (atom {}) nil)
      (->Client workload open nil))))
