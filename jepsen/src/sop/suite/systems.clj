(ns sop.suite.systems
  "The systems that --system names."
  (:require [sop.suite.driver.avout :as avout]
            [sop.suite.driver.etcd :as etcd]
            [sop.suite.driver.guard :refer [guarded]]
            [sop.suite.driver.local :as local]
            [sop.suite.driver.p2p :as p2p]
            [sop.suite.driver.rabbitmq :as rabbitmq]
            [sop.suite.driver.zookeeper :as zookeeper]))

(defn- with-guard [connect]
  (fn [host timeout-ms]
    (guarded timeout-ms #(connect host timeout-ms))))

(defn- over-etcd [mode]
  (with-guard (fn [host _] (etcd/connect host mode))))

(defn- local-key? [k]
  (and (integer? k) (odd? k)))

(def systems
  "For each system:

    :server     what docker/node/server starts on every node
    :workloads  those that it can run
    :open       a function of a host and a timeout in ms that returns a driver
    :per-node?  if set, the clients of a node share one driver
    :group-of   if set, a function that sorts keys into groups; each client keeps to one"
  {"etcd-quorum"      {:server :etcd, :workloads #{:register :set :counter :lock}, :open (over-etcd {})}
   "etcd-stale"       {:server :etcd, :workloads #{:register :set :counter}, :open (over-etcd {:local-reads? true})}
   "etcd-txn"         {:server :etcd, :workloads #{:register}, :open (over-etcd {:local-cas? true})}
   "zookeeper-atoms"  {:server :zookeeper, :workloads #{:register}, :open (with-guard avout/connect)}
   ;; A client that used both kinds of key would tell others of writes that they
   ;; can never see, which is not even causal.
   "zookeeper-local"  {:server    :zookeeper
                       :workloads #{:register}
                       :open      (comp (partial local/overlay local-key?) (with-guard avout/connect))
                       :group-of  local-key?}
   "zookeeper-znodes" {:server :zookeeper, :workloads #{:register :set :counter :lock}, :open (with-guard zookeeper/connect)}
   "rabbitmq-p2p"     {:server :rabbitmq, :workloads #{:register :set}, :open (fn [host _] (p2p/connect host)), :per-node? true}
   "rabbitmq-quorum"  {:server :rabbitmq, :workloads #{:queue}, :open (with-guard rabbitmq/connect)}})

(defn running
  "The names of the systems that can run a workload, in order."
  [workload]
  (sort (for [[system {:keys [workloads]}] systems, :when (workloads workload)] system)))
