(ns sop.suite.knossos
  "Knossos's answer on a keyed history, within a time limit."
  (:require [clojure.tools.logging :refer [warn]]
            [dom-top.core :refer [bounded-pmap]]
            [jepsen.checker :as checker]
            [jepsen.history :as h]
            [jepsen.independent :as independent]
            [jepsen.store :as store]
            [knossos.competition :as competition]
            [knossos.linear.report :as report]
            [knossos.model :as model]))

(defn- misses-as-reads
  "Knossos drops every failed operation, but a CAS that missed and says what it saw is a read."
  [history]
  (h/history
   (mapv (fn [op]
           (let [completion (if (h/invoke? op) (h/completion history op) op)
                 as-read    #(assoc op :f :read, :value (independent/tuple (key (:value op)) %))]
             (cond (not (and (h/fail? completion) (contains? completion :observed))) op
                   (h/invoke? op) (as-read nil)
                   :else          (assoc (as-read (:observed op)) :type :ok))))
         history)))

(defn check
  "Checks each key alone, as `jepsen.independent/checker` would. Jepsen's own
  wrapper of Knossos has no time limit."
  [history {:keys [initial seconds]}]
  (let [deadline (+ (System/currentTimeMillis) (long (* 1000 seconds)))
        history  (h/client-ops (misses-as-reads history))
        analyze  (fn [[k subhistory]]
                   (let [limit {:time-limit (max 1 (- deadline (System/currentTimeMillis)))}]
                     [k (assoc (competition/analysis (model/cas-register initial) subhistory limit)
                               :history subhistory)]))]
    (into (sorted-map)
          (bounded-pmap analyze (independent/subhistories (independent/history-keys history) history)))))

(defn summarize
  "One result for the analyses that `check` returns."
  [analyses]
  {:valid? (checker/merge-valid (map :valid? (vals analyses)))
   :keys   (update-vals analyses #(select-keys % [:valid? :cause :op]))})

(defn draw!
  "Saves Knossos's picture of the first key that it rejects as linear.svg."
  [test analyses]
  (when-let [analysis (first (filter (comp false? :valid?) (vals analyses)))]
    (try
      (report/render-analysis! (:history analysis) analysis (str (store/path! test "linear.svg")))
      (catch Exception e
        (warn "Knossos could not draw its counterexample:" (str e))))))
