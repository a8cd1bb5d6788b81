(ns sop.suite.workload
  "Random reads, writes and compare-and-sets. Every client moves among several
  shared keys: with one key at a time, sequential and causal+ look alike."
  (:require [jepsen.generator :as gen]
            [jepsen.independent :refer [tuple]]))

(defn- read-of [k]
  {:f :read, :value (tuple k nil)})

(defn- random-ops
  "Endless operations on these keys. next-tag gives each update its own tag."
  [ks value-count next-tag]
  (let [value #(rand-int value-count)]
    (repeatedly
     #(let [k (rand-nth ks)]
        (case (rand-nth [:read :write :cas])
          :read  (read-of k)
          :write {:f :write, :value (tuple k (value)), :tstag (next-tag)}
          :cas   {:f :cas, :value (tuple k [(value) (value)]), :tstag [nil (next-tag)]})))))

(defn operations
  "The clients' generator. Splits them evenly among the system's groups of keys."
  [{:keys [group-of]} {:keys [concurrency key-count value-count rate]}]
  (let [next-tag (partial swap! (atom 0) inc)
        groups   (->> (range key-count)
                      (group-by (or group-of (constantly :all)))
                      (vals)
                      (take concurrency)
                      (map #(random-ops % value-count next-tag)))
        share    (quot concurrency (count groups))]
    (gen/stagger (/ rate)
                 (apply gen/reserve (concat (interleave (repeat share) (rest groups))
                                            [(first groups)])))))

(def ^:private final-read-attempts 10)

(defn final-reads
  "Every client reads every key."
  [{:keys [key-count]}]
  (gen/each-thread
   (for [k (range key-count)]
     (gen/until-ok (repeat final-read-attempts (assoc (read-of k) :final? true))))))
