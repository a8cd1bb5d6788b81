(ns sop.suite.workload-test
  (:require [clojure.test :refer [deftest is]]
            [jepsen.generator :as gen]
            [jepsen.generator.test :as simulation]
            [sop.suite.nemesis :as nemesis]
            [sop.suite.workload :as workload]))

(def ^:private options {:concurrency 4, :key-count 4, :value-count 5, :rate 1000})

(defn- invocations [generator]
  (simulation/perfect (simulation/n+nemesis-context 4) (gen/clients generator)))

(defn- keys-by-client [ops]
  (update-vals (group-by :process ops) #(set (map (comp key :value) %))))

(deftest every-client-moves-among-all-keys
  (is (= (repeat 4 #{0 1 2 3})
         (vals (keys-by-client (invocations (gen/limit 2000 (workload/operations {} options))))))))

(deftest groups-keep-to-their-keys-and-share-no-tag
  (let [ops  (invocations (gen/limit 2000 (workload/operations {:group-of odd?} options)))
        tags (keep (fn [{:keys [f tstag]}] (if (= :cas f) (second tstag) tstag)) ops)]
    (is (= {#{0 2} 2, #{1 3} 2} (frequencies (vals (keys-by-client ops)))))
    (is (= (count (remove (comp #{:read} :f) ops)) (count (set tags))))))

(deftest faults-keep-to-the-clock-and-end-healed
  (let [faults (fn [options]
                 (->> (gen/nemesis (nemesis/schedule (merge {:partition-every 10, :partition-for 5} options)))
                      (simulation/quick-ops (simulation/n+nemesis-context 1))
                      (filter :f)
                      (map (juxt #(quot (:time %) 1000000000) :f))
                      (dedupe)))]
    (is (= [[5 :start] [10 :stop] [15 :start] [18 :stop]] (faults {:time-limit 18})))
    (is (= [:kill :restart :pause :resume :kill :restart] (map second (faults {:time-limit 30, :nemesis [:kill :pause]}))))
    (is (empty? (faults {:time-limit 18, :partition-for 0})))))

(deftest a-client-releases-each-lock-before-it-takes-the-next
  (doseq [ops (vals (group-by :process (invocations (gen/limit 200 (workload/operations {} (assoc options :workload :lock))))))
          [acquire release] (partition 2 ops)]
    (is (= [:acquire :release (:value acquire)] [(:f acquire) (:f release) (:value release)]))))

(deftest final-reads-cover-every-key-and-client-once
  (let [ops (invocations (workload/final-reads options))]
    (is (every? :final? ops))
    (is (= (for [client (range 4), k (range 4)] [client k])
           (sort (map (juxt :process (comp key :value)) ops))))))
