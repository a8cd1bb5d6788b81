(ns sop.suite.driver.rabbitmq
  "A replica that answers from its own copy and tells its peers later, through
  its node's broker. The last writer wins, by Lamport clock and then by host.

  The brokers form one cluster and each replica's queue lives on its own broker,
  so an announcement crosses the network that the nemesis cuts."
  (:require [clojure.edn :as edn]
            [sop.suite.registers :as r])
  (:import (com.rabbitmq.client Channel ConnectionFactory DefaultConsumer)
           (java.nio.charset StandardCharsets)
           (java.util.concurrent Executors ScheduledExecutorService TimeUnit)))

(def ^:private ^String exchange "announcements")

(def ^:private announce-after-ms
  "How long a key's first unannounced update waits, so that later ones can share its message."
  250)

;; A replica's state is {:clock n, :entries {k {:stamp [n host], :cell cell}}, :unannounced #{k}}.

(defn- cell-of [state k]
  (get-in state [:entries k :cell]))

(defn- write [state host k cell]
  (let [clock (inc (:clock state))]
    (-> (assoc state :clock clock)
        (assoc-in [:entries k] {:stamp [clock host], :cell cell})
        (update :unannounced conj k))))

(defn- receive [state [k {[clock] :stamp, :as entry}]]
  (cond-> (update state :clock max clock)
    (pos? (compare (:stamp entry) (get-in state [:entries k :stamp]))) (assoc-in [:entries k] entry)))

(defn- subscribe! [^Channel channel state]
  (let [queue (.getQueue (.queueDeclare channel))]
    (.exchangeDeclare channel exchange "fanout")
    (.queueBind channel queue exchange "")
    (.basicConsume channel queue true
                   (proxy [DefaultConsumer] [channel]
                     (handleDelivery [_consumer _envelope _properties ^bytes body]
                       (swap! state receive (edn/read-string (String. body StandardCharsets/UTF_8))))))))

(defn- announce! [^Channel channel state k]
  (let [entry (get-in (swap! state update :unannounced disj k) [:entries k])]
    (.basicPublish channel exchange "" nil (.getBytes (pr-str [k entry]) StandardCharsets/UTF_8))))

(defn connect
  "Starts the replica of one node, which any number of threads may share. It
  hears only what is announced from now on."
  [^String host]
  (let [connection (.newConnection (doto (ConnectionFactory.)
                                     (.setHost host)
                                     (.setAutomaticRecoveryEnabled false)))
        channel    (.createChannel connection)
        ^ScheduledExecutorService timer (Executors/newSingleThreadScheduledExecutor)
        state      (atom {:clock 0, :entries {}, :unannounced #{}})
        ;; Applies f to the state, and returns the state from before.
        change!    (fn [k f]
                     ;; A replica that has lost its broker must not pass for a lazy one.
                     (when-not (.isOpen channel)
                       (throw (r/not-sent (.getCloseReason channel))))
                     (let [[before after] (swap-vals! state f)]
                       (when (not= (:unannounced before) (:unannounced after))
                         (.schedule timer ^Runnable #(announce! channel state k)
                                    (long announce-after-ms) TimeUnit/MILLISECONDS))
                       before))]
    (subscribe! channel state)
    (reify r/Registers
      (fetch [_ k]
        (cell-of (change! k identity) k))
      (store! [_ k cell]
        (change! k #(write % host k cell)))
      (cas! [_ k expected cell]
        (let [matches? #(= expected (:value (cell-of % k)))
              before   (change! k #(cond-> % (matches? %) (write host k cell)))]
          {:swapped? (matches? before), :found (cell-of before k)}))
      (close! [_]
        (.shutdownNow timer)
        (.abort connection 1000)))))
