(ns sop.suite.driver.zookeeper
  "Registers, sets, counters and locks in znodes, through ZooKeeper's plain client. Reads do not sync."
  (:require [clojure.edn :as edn]
            [sop.suite.driver :as d])
  (:import (java.nio.charset StandardCharsets)
           (java.util.concurrent TimeoutException)
           (org.apache.zookeeper CreateMode KeeperException$BadVersionException
                                 KeeperException$NoNodeException KeeperException$NodeExistsException
                                 Watcher Watcher$Event$KeeperState ZooDefs$Ids ZooKeeper)
           (org.apache.zookeeper.client ZKClientConfig)
           (org.apache.zookeeper.data Stat)))

(def ^:private session-timeout-ms
  "Short, so that the locks of a client that is cut off are freed while the partition lasts."
  2000)

(defn open-session
  "Returns a session with this one server, or throws after timeout-ms."
  ^ZooKeeper [host timeout-ms]
  (let [connected (promise)
        watcher   (reify Watcher
                    (process [_ event]
                      (when (= Watcher$Event$KeeperState/SyncConnected (.getState event))
                        (deliver connected true))))
        ;; SASL would look up the server's name in DNS on every connection.
        config    (doto (ZKClientConfig.) (.setProperty ZKClientConfig/ENABLE_CLIENT_SASL_KEY "false"))
        session   (ZooKeeper. (str host ":2181") (int session-timeout-ms) watcher config)]
    (when-not (deref connected timeout-ms false)
      (future (.close session))
      (throw (TimeoutException. (str "no ZooKeeper session with " host))))
    session))

(defn- path ^String [k]
  (str "/key-" k))

(defn- encode ^bytes [cell]
  (.getBytes (pr-str cell) StandardCharsets/UTF_8))

(defn- read-znode
  "The cell and its version, or nil if the znode does not exist."
  [^ZooKeeper session k]
  (try
    (let [stat (Stat.)
          data (.getData session (path k) false stat)]
      {:cell    (edn/read-string (String. data StandardCharsets/UTF_8))
       :version (.getVersion stat)})
    (catch KeeperException$NoNodeException _ nil)))

(def ^:private any-version -1)

(defn- write-znode!
  "Writes the cell if the znode is at that version, or for a nil version does not
  exist. Returns whether it did."
  [^ZooKeeper session k version cell]
  (try
    (if version
      (.setData session (path k) (encode cell) (int version))
      (.create session (path k) (encode cell) ZooDefs$Ids/OPEN_ACL_UNSAFE CreateMode/PERSISTENT))
    true
    (catch KeeperException$BadVersionException _ false)
    (catch KeeperException$NoNodeException _ false)
    (catch KeeperException$NodeExistsException _ false)))

(defn- create!
  "Makes an empty znode, and returns whether it was new."
  [^ZooKeeper session ^String path ^CreateMode mode]
  (try (.create session path (byte-array 0) ZooDefs$Ids/OPEN_ACL_UNSAFE mode)
       true
       (catch KeeperException$NodeExistsException _ false)))

(defn connect
  "A set is a znode's children, a counter a versioned write of the sum, and a
  lock an ephemeral znode. A client does not wait for a lock that is held."
  [host timeout-ms]
  (let [session        (open-session host timeout-ms)
        create-parent! (memoize #(create! session (path %) CreateMode/PERSISTENT))
        held           (atom #{})]
    (reify
      d/Registers
      (fetch [_ k]
        (:cell (read-znode session k)))
      (store! [_ k cell]
        (when-not (or (write-znode! session k any-version cell)
                      (write-znode! session k nil cell))
          (recur k cell)))
      (cas! [_ k expected cell]
        (let [{found :cell, :keys [version]} (read-znode session k)]
          (cond (not= expected (:value found))        {:swapped? false, :found found}
                (write-znode! session k version cell) {:swapped? true, :found found}
                :else                                 (recur k expected cell))))

      d/Sets
      (insert! [_ k element]
        (create-parent! k)
        (create! session (str (path k) "/" element) CreateMode/PERSISTENT))
      (elements [_ k]
        (try (mapv parse-long (.getChildren session (path k) false))
             (catch KeeperException$NoNodeException _ [])))

      d/Counters
      (increase! [_ k amount]
        (let [{:keys [cell version]} (read-znode session k)]
          (when-not (write-znode! session k version {:value (+ (:value cell 0) amount)})
            (recur k amount))))
      (total [_ k]
        (get-in (read-znode session k) [:cell :value] 0))

      d/Locks
      (acquire! [_ k]
        (when (create! session (path k) CreateMode/EPHEMERAL)
          (swap! held conj k)
          true))
      (release! [_ k]
        (when (@held k)
          (.delete session (path k) (int any-version))
          (swap! held disj k)
          true))

      d/Connection
      (close! [_]
        (.close session)))))
