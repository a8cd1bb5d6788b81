(ns sop.suite.stock
  "Jepsen's own checker for each workload, on a keyed history."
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

(defn- as-total-queue-sees-it
  "It lets a failed enqueue be delivered, and lets no element leave by a dequeue that timed out."
  [history]
  (h/map #(case [(:type %) (:f %)]
            [:fail :enqueue] (assoc % :type :info)
            [:info :dequeue] (assoc % :type :fail)
            %)
         history))

(defn- knossos
  "Jepsen's own wrapper of Knossos has no time limit."
  [model-from]
  (fn [history {:keys [initial deadline]}]
    (let [limit {:time-limit (max 1 (- deadline (System/currentTimeMillis)))}]
      (assoc (competition/analysis (model-from initial) history limit) :history history))))

(defn- plain [stock]
  (fn [history _] (checker/check-safe stock {} history)))

(def checkers
  "For each workload:

    :id        the stock checker's key in the results, and the stem of its file
    :analyze   a function of one key's history
    :prepare   if set, what the history goes through first
    :question  the options with which sop asks what the stock checker does
    :restate   if set, what the history goes through for that
    :partial?  if set, the stock checker finds only some violations of that level"
  {:register {:id :knossos, :analyze (knossos model/cas-register), :prepare misses-as-reads
              :question {:levels [:linearizable], :model :register, :nil-reads :ignore, :tags :ignore}}
   :lock     {:id :knossos, :analyze (knossos (fn [_] (model/mutex)))
              :question {:levels [:linearizable], :model :mutex}}
   :set      {:id :set-full, :analyze (plain (checker/set-full {:linearizable? true})), :partial? true
              :question {:levels [:linearizable], :model :set}}
   :counter  {:id :counter, :analyze (plain (checker/counter)), :partial? true
              :question {:levels [:linearizable], :model :counter}}
   :queue    {:id :total-queue, :analyze (plain (checker/total-queue)), :restate as-total-queue-sees-it
              :question {:levels [:eventual], :model :unordered-queue}}})

(defn check
  "Analyzes each key alone, as `jepsen.independent/checker` would, but writes no files."
  [{:keys [analyze prepare] :or {prepare identity}} history {:keys [initial seconds]}]
  (let [options {:initial initial, :deadline (+ (System/currentTimeMillis) (long (* 1000 seconds)))}
        history (h/client-ops (prepare history))]
    (into (sorted-map)
          (bounded-pmap (fn [[k subhistory]] [k (analyze subhistory options)])
                        (independent/subhistories (independent/history-keys history) history)))))

(defn summarize
  "One result for the analyses that `check` returns, without what is as long as the history."
  [analyses]
  (let [brief #(cond-> (select-keys % [:valid? :cause :op :error :lost-count :stale-count :unexpected-count :duplicated-count])
                 (seq (:errors %)) (assoc :errors (vec (take 3 (:errors %)))))]
    {:valid? (checker/merge-valid (map :valid? (vals analyses)))
     :keys   (update-vals analyses brief)}))

(defn draw!
  "Saves Knossos's picture of the first key that it rejects as linear.svg."
  [test analyses]
  (when-let [analysis (first (filter #(and (false? (:valid? %)) (:history %)) (vals analyses)))]
    (try
      (report/render-analysis! (:history analysis) analysis (str (store/path! test "linear.svg")))
      (catch Exception e
        (warn "Knossos could not draw its counterexample:" (str e))))))
