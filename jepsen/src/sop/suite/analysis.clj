(ns sop.suite.analysis
  "The checker that --checker names: sop, Knossos, or both side by side."
  (:require [jepsen.checker :as checker]
            [jepsen.store :as store]
            [sop.checker :as sop]
            [sop.suite.knossos :as knossos]))

(defn- timed
  "Returns the result of f, and the seconds that it took."
  [f]
  (let [start  (System/nanoTime)
        result (f)]
    [result (/ (Math/round (/ (- (System/nanoTime) start) 1e6)) 1e3)]))

(defn- run-sop [test history options]
  (let [[verdict seconds] (timed #(checker/check (sop/checker options) test history {}))]
    (assoc verdict :seconds seconds)))

(defn- run-sop-like-knossos
  "Asks sop the very question that Knossos answers, and saves nothing."
  [history options]
  (-> (run-sop {} history (assoc (select-keys options [:binary :initial :timeout :max-memory])
                                 :levels [:linearizable], :nil-reads :ignore, :tags :ignore))
      (select-keys [:valid? :seconds :error])))

(defn- run-knossos [test history options]
  (let [[analyses seconds] (timed #(knossos/check history options))
        result             (assoc (knossos/summarize analyses) :seconds seconds)]
    (knossos/draw! test analyses)
    (spit (store/path! test "knossos.edn") (prn-str (select-keys result [:valid? :seconds])))
    result))

(defn decide
  "Adds :valid? to the checkers' results. It is sop's where sop ran, since only
  sop knows the required level. If the two give opposite answers to the same
  question then one is wrong, and the run must not pass."
  [{:keys [sop sop-like-knossos knossos stats] :as results}]
  (let [disagreement? (= #{true false} (hash-set (:valid? sop-like-knossos) (:valid? knossos)))]
    (cond-> (assoc results :valid? (checker/merge-valid [(:valid? (or sop knossos))
                                                         (:valid? stats)
                                                         (if disagreement? :unknown true)]))
      disagreement? (assoc :disagreement? true))))

(defn checker
  "Runs the checkers one after another, so that their times can be compared."
  [{which :checker, options :sop, :keys [knossos-timeout]}]
  (reify checker/Checker
    (check [_ test history opts]
      (decide
       ;; Unknown unless each kind of operation succeeded: a dead cluster violates nothing.
       (cond-> {:stats (checker/check (checker/stats) test history opts)}
         (not= :knossos which) (assoc :sop (run-sop test history options))
         (= :both which)       (assoc :sop-like-knossos (run-sop-like-knossos history options))
         (not= :sop which)     (assoc :knossos (run-knossos test history {:initial (:initial options)
                                                                          :seconds knossos-timeout})))))))
