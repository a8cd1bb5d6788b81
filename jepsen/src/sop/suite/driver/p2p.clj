(ns sop.suite.driver.p2p
  "A replica that answers from its own copy and tells its peers later, through
  its node's RabbitMQ broker. In a register the last writer wins, by Lamport clock
  and then by host. A set is the union of its copies.

  The brokers form one cluster and each replica's queue lives on its own broker,
  so an announcement crosses the network that the nemesis cuts."
  (:require [clojure.edn :as edn]
            [sop.suite.driver :as d])
  (:import (com.rabbitmq.client Channel ConnectionFactory DefaultConsumer Recoverable RecoveryListener)
           (java.nio.charset StandardCharsets)
           (java.util.concurrent Executors ScheduledExecutorService TimeUnit)))

(def ^:private ^String exchange "announcements")

(def ^:private announce-after-ms
  "How long a key's first unannounced update waits, so that later ones can share its message."
  250)

;; A replica's state is {:clock n, :entries {k entry}, :unannounced #{k}}. A register's
;; entry is {:stamp [n host], :cell cell}, and a set's is that set.

(defn- cell-of [state k]
  (get-in state [:entries k :cell]))

(defn- put [state k entry]
  (-> state (assoc-in [:entries k] entry) (update :unannounced conj k)))

(defn- write [state host k cell]
  (let [clock (inc (:clock state))]
    (put (assoc state :clock clock) k {:stamp [clock host], :cell cell})))

(defn- receive [state [k entry]]
  (if (set? entry)
    (update-in state [:entries k] (fnil into #{}) entry)
    (cond-> (update state :clock max (first (:stamp entry)))
      (pos? (compare (:stamp entry) (get-in state [:entries k :stamp]))) (assoc-in [:entries k] entry))))

(defn- publish! [^Channel channel message]
  (.basicPublish channel exchange "" nil (.getBytes (pr-str message) StandardCharsets/UTF_8)))

(defn- announce! [channel state k]
  (publish! channel [k (get-in (swap! state update :unannounced disj k) [:entries k])]))

(defn- subscribe!
  "A replica whose broker was down has missed announcements, and its own were lost.
  So when it is back, it has every replica announce every key again."
  [^Channel channel state later]
  (let [queue (.getQueue (.queueDeclare channel))]
    (.exchangeDeclare channel exchange "fanout")
    (.queueBind channel queue exchange "")
    (.basicConsume channel queue true
                   (proxy [DefaultConsumer] [channel]
                     (handleDelivery [_consumer _envelope _properties ^bytes body]
                       (let [message (edn/read-string (String. body StandardCharsets/UTF_8))]
                         (if (= :rejoined message)
                           (later #(run! (partial announce! channel state) (keys (:entries @state))))
                           (swap! state receive message))))))
    (reify RecoveryListener
      (handleRecoveryStarted [_ _connection])
      (handleRecovery [_ _connection]
        (later #(publish! channel :rejoined))))))

(defn connect
  "Starts the replica of one node, which any number of threads may share. It
  hears only what is announced from now on."
  [^String host]
  (let [connection (.newConnection (doto (ConnectionFactory.)
                                     (.setHost host)
                                     (.setNetworkRecoveryInterval 1000)))
        channel    (.createChannel connection)
        ^ScheduledExecutorService timer (Executors/newSingleThreadScheduledExecutor)
        later      #(.schedule timer ^Runnable % (long announce-after-ms) TimeUnit/MILLISECONDS)
        state      (atom {:clock 0, :entries {}, :unannounced #{}})
        ;; Applies f to the state, and returns the state from before.
        change!    (fn [k f]
                     ;; A replica that has lost its broker must not pass for a lazy one.
                     (when-not (.isOpen channel)
                       (throw (d/not-sent (.getCloseReason channel))))
                     (let [[before after] (swap-vals! state f)]
                       (when (not= (:unannounced before) (:unannounced after))
                         (later #(announce! channel state k)))
                       before))]
    (.addRecoveryListener ^Recoverable connection (subscribe! channel state later))
    (reify
      d/Registers
      (fetch [_ k]
        (cell-of (change! k identity) k))
      (store! [_ k cell]
        (change! k #(write % host k cell)))
      (cas! [_ k expected cell]
        (let [matches? #(= expected (:value (cell-of % k)))
              before   (change! k #(cond-> % (matches? %) (write host k cell)))]
          {:swapped? (matches? before), :found (cell-of before k)}))

      d/Sets
      (insert! [_ k element]
        (change! k #(put % k (conj (get-in % [:entries k] #{}) element))))
      (elements [_ k]
        (get-in (change! k identity) [:entries k]))

      d/Connection
      (close! [_]
        (.shutdownNow timer)
        (.abort connection 1000)))))
