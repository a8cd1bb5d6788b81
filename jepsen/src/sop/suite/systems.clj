(ns sop.suite.systems
  "The systems that --system names."
  (:require [sop.suite.driver.avout :as avout]
            [sop.suite.driver.etcd :as etcd]
            [sop.suite.driver.guard :refer [guarded]]
            [sop.suite.driver.local :as local]
            [sop.suite.driver.rabbitmq :as rabbitmq]
            [sop.suite.driver.zookeeper :as zookeeper]))

(defn- over-etcd [mode]
  (fn [host timeout-ms]
    (guarded timeout-ms #(etcd/connect host mode))))

(defn- over-zookeeper [connect]
  (fn [host timeout-ms]
    (guarded timeout-ms #(connect host timeout-ms))))

(defn- local-key? [k]
  (and (integer? k) (odd? k)))

(def systems
  "For each system:

    :server     what docker/node/server starts on every node
    :open       a function of a host and a timeout in ms that returns Registers
    :per-node?  if set, the clients of a node share one Registers
    :group-of   if set, a function that sorts keys into groups; each client keeps to one"
  {"etcd-quorum"      {:server :etcd, :open (over-etcd {})}
   "etcd-stale"       {:server :etcd, :open (over-etcd {:local-reads? true})}
   "etcd-txn"         {:server :etcd, :open (over-etcd {:local-cas? true})}
   "zookeeper-atoms"  {:server :zookeeper, :open (over-zookeeper avout/connect)}
   ;; A client that used both kinds of key would tell others of writes that they
   ;; can never see, which is not even causal.
   "zookeeper-local"  {:server   :zookeeper
                       :open     (comp (partial local/overlay local-key?) (over-zookeeper avout/connect))
                       :group-of local-key?}
   "rabbitmq-p2p"     {:server :rabbitmq, :open (fn [host _] (rabbitmq/connect host)), :per-node? true}
   "zookeeper-znodes" {:server :zookeeper, :open (over-zookeeper zookeeper/connect)}})
