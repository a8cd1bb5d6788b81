(ns sop.suite.driver.etcd
  "Registers, sets, counters and locks in etcd, through its JSON gateway.

  etcd compares whole values, and a CAS knows the value that it expects but not
  the tag. So a cell is two etcd keys, always read and written together."
  (:require [clojure.data.json :as json]
            [clojure.edn :as edn]
            [sop.suite.driver :as d])
  (:import (java.net ConnectException URI)
           (java.net.http HttpClient HttpClient$Builder HttpClient$Version HttpRequest
                          HttpRequest$BodyPublishers HttpResponse HttpResponse$BodyHandlers)
           (java.nio.charset StandardCharsets)
           (java.util Base64)))

(def ^:private http
  (delay (-> (HttpClient/newBuilder)
             (.version HttpClient$Version/HTTP_1_1)
             (.proxy HttpClient$Builder/NO_PROXY)
             (.build))))

(defn- post [host method body]
  (let [request  (-> (HttpRequest/newBuilder (URI. (str "http://" host ":2379/v3/" method)))
                     (.POST (HttpRequest$BodyPublishers/ofString (json/write-str body)))
                     (.build))
        ^HttpResponse
        response (try (.send ^HttpClient @http request (HttpResponse$BodyHandlers/ofString))
                      (catch ConnectException e (throw (d/not-sent e))))
        answer   (json/read-str (.body response) :key-fn keyword)]
    (if (= 200 (.statusCode response))
      answer
      (throw (ex-info (str (:message answer (:error answer))) answer)))))

(defn- encode [^String s]
  (.encodeToString (Base64/getEncoder) (.getBytes s StandardCharsets/UTF_8)))

(defn- decode [^String s]
  (String. (.decode (Base64/getDecoder) s) StandardCharsets/UTF_8))

(defn- field-key [k field]
  (encode (str k "/" (name field))))

(defn- key-range
  "A register's two fields, or a set's elements."
  [k]
  {:key (encode (str k "/")), :range_end (encode (str k "0"))}) ; "0" follows "/"

(defn- puts [k cell]
  (for [field [:tag :value]]
    {:request_put {:key (field-key k field), :value (encode (pr-str (field cell)))}}))

(defn- parse-range
  "The cell in the answer to a range request, whose keys come sorted, and its revision."
  [{[tag value] :kvs}]
  {:revision (:mod_revision value "0")
   :cell     (when value
               (update-vals {:tag tag, :value value} (comp edn/read-string decode :value)))})

(defn- read-range [host k serializable?]
  (parse-range (post host "kv/range" (assoc (key-range k) :serializable serializable?))))

(defn- unchanged-since [k revision]
  {:key (field-key k :value), :target "MOD", :mod_revision revision})

(defn- cas-in-one-request [host k expected cell]
  (let [look   {:request_range (key-range k)}
        answer (post host "kv/txn"
                     {:compare [(if (nil? expected)
                                  (unchanged-since k "0")
                                  {:key (field-key k :value), :target "VALUE", :value (encode (pr-str expected))})]
                      :success (cons look (puts k cell))
                      :failure [look]})]
    {:swapped? (boolean (:succeeded answer))
     :found    (-> answer :responses first :response_range parse-range :cell)}))

(defn- cas-after-local-read [host k expected cell]
  (let [{found :cell, :keys [revision]} (read-range host k true)]
    (cond
      (not= expected (:value found))
      {:swapped? false, :found found}

      (:succeeded (post host "kv/txn" {:compare [(unchanged-since k revision)], :success (puts k cell)}))
      {:swapped? true, :found found}

      :else (recur host k expected cell))))

(defn- read-counter [host k serializable?]
  (let [{[{:keys [value mod_revision]}] :kvs} (post host "kv/range" {:key (field-key k :value), :serializable serializable?})]
    {:total (if value (parse-long (decode value)) 0), :revision (or mod_revision "0")}))

(defn- add-to-counter!
  "etcd has no increment, so this writes the sum if nobody else has written meanwhile."
  [host k amount]
  (let [{:keys [total revision]} (read-counter host k false)
        put                      {:key (field-key k :value), :value (encode (str (+ total amount)))}]
    (when-not (:succeeded (post host "kv/txn" {:compare [(unchanged-since k revision)], :success [{:request_put put}]}))
      (recur host k amount))))

(def ^:private lease-seconds
  "Short, so that the locks of a client that is cut off are freed while the partition lasts."
  2)

(defn- lock!
  "Waits for etcd's own lock, under a lease that is never renewed. `held` maps
  each key to its lease, and then also to its token."
  [host held k]
  (let [lease (:ID (post host "lease/grant" {:TTL lease-seconds}))]
    (swap! held assoc k {:lease lease})
    (swap! held assoc-in [k :token] (:key (post host "lock/lock" {:name (encode (str "lock-" k)), :lease lease})))
    true))

(defn- unlock! [host held k]
  (when-let [token (get-in @held [k :token])]
    (try (post host "lock/unlock" {:key token})
         ;; Even if this was not sent, the lease's end will release the lock.
         (catch clojure.lang.ExceptionInfo e (throw (ex-info (ex-message e) {} e))))
    (swap! held dissoc k)
    true))

(defn connect
  "With :local-reads?, a read is serializable: the node answers from its own
  copy. With :local-cas?, a CAS compares against such a read, then writes in a
  transaction guarded by the revision that it read."
  [host {:keys [local-reads? local-cas?]}]
  (let [serializable? (boolean local-reads?)
        held          (atom {})]
    (reify
      d/Registers
      (fetch [_ k]
        (:cell (read-range host k serializable?)))
      (store! [_ k cell]
        (post host "kv/txn" {:success (puts k cell)}))
      (cas! [_ k expected cell]
        ((if local-cas? cas-after-local-read cas-in-one-request) host k expected cell))

      d/Sets
      (insert! [_ k element]
        (post host "kv/put" {:key (field-key k (str element)), :value (encode (str element))}))
      (elements [_ k]
        (map (comp parse-long decode :value)
             (:kvs (post host "kv/range" (assoc (key-range k) :serializable serializable?)))))

      d/Counters
      (increase! [_ k amount]
        (add-to-counter! host k amount))
      (total [_ k]
        (:total (read-counter host k serializable?)))

      d/Locks
      (acquire! [_ k]
        (lock! host held k))
      (release! [_ k]
        (unlock! host held k))

      d/Connection
      (close! [_]
        (doseq [{:keys [lease]} (vals @held)]
          (try (post host "lease/revoke" {:ID lease})
               (catch Exception _ nil))))))) ; It expires anyway.
