(ns sop.suite.driver.etcd
  "Registers in etcd, through its JSON gateway.

  etcd compares whole values, and a CAS knows the value that it expects but not
  the tag. So a cell is two etcd keys, always read and written together."
  (:require [clojure.data.json :as json]
            [clojure.edn :as edn]
            [sop.suite.registers :as r])
  (:import (java.net URI)
           (java.net.http HttpClient HttpClient$Builder HttpClient$Version HttpRequest
                          HttpRequest$BodyPublishers HttpResponse$BodyHandlers)
           (java.nio.charset StandardCharsets)
           (java.util Base64)))

(def ^:private http
  (delay (-> (HttpClient/newBuilder)
             (.version HttpClient$Version/HTTP_1_1)
             (.proxy HttpClient$Builder/NO_PROXY)
             (.build))))

(defn- post [host method body]
  (let [request  (-> (HttpRequest/newBuilder (URI. (str "http://" host ":2379/v3/kv/" method)))
                     (.POST (HttpRequest$BodyPublishers/ofString (json/write-str body)))
                     (.build))
        response (.send ^HttpClient @http request (HttpResponse$BodyHandlers/ofString))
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

(defn- cell-range [k]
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
  (parse-range (post host "range" (assoc (cell-range k) :serializable serializable?))))

(defn- unchanged-since [k revision]
  {:key (field-key k :value), :target "MOD", :mod_revision revision})

(defn- cas-in-one-request [host k expected cell]
  (let [look   {:request_range (cell-range k)}
        answer (post host "txn"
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

      (:succeeded (post host "txn" {:compare [(unchanged-since k revision)], :success (puts k cell)}))
      {:swapped? true, :found found}

      :else (recur host k expected cell))))

(defn connect
  "With :local-reads?, a read is serializable: the node answers from its own
  copy. With :local-cas?, a CAS compares against such a read, then writes in a
  transaction guarded by the revision that it read."
  [host {:keys [local-reads? local-cas?]}]
  (reify r/Registers
    (fetch [_ k]
      (:cell (read-range host k (boolean local-reads?))))
    (store! [_ k cell]
      (post host "txn" {:success (puts k cell)}))
    (cas! [_ k expected cell]
      ((if local-cas? cas-after-local-read cas-in-one-request) host k expected cell))
    (close! [_])))
