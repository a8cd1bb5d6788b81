(ns sop.suite.analysis
  "The checker that --checker names: sop, Jepsen's stock checker, or both side by side."
  (:require [jepsen.checker :as checker]
            [jepsen.store :as store]
            [sop.checker :as sop]
            [sop.suite.stock :as stock]
            [sop.suite.summary :refer [like]]))

(defn- timed
  "Returns the result of f, and the seconds that it took."
  [f]
  (let [start  (System/nanoTime)
        result (f)]
    [result (/ (Math/round (/ (- (System/nanoTime) start) 1e6)) 1e3)]))

(defn- run-sop [test history options]
  (let [sop               (sop/checker options)
        [verdict seconds] (timed #(checker/check sop test history {}))]
    (assoc verdict :seconds seconds)))

(defn run-sop-like
  "Asks sop the question that a stock checker answers, and saves nothing."
  [{:keys [question restate] :or {restate identity}} history options]
  (-> (run-sop {} (restate history) (merge (select-keys options [:binary :initial :timeout :max-memory]) question))
      (select-keys [:valid? :seconds :error])))

(defn- run-stock [stock test history options]
  (let [[result seconds] (timed #(let [analyses (stock/check stock history options)]
                                   (assoc (stock/summarize analyses) :analyses analyses)))
        saved            (assoc (dissoc result :analyses) :seconds seconds)]
    (stock/draw! test (:analyses result))
    (spit (store/path! test (str (name (:id stock)) ".edn")) (prn-str (select-keys saved [:valid? :seconds])))
    saved))

(defn decide
  "Adds :valid? to the checkers' results. It is sop's where sop ran, since only
  sop knows the required level. If the two give opposite answers to the same
  question then one is wrong, and the run must not pass."
  [{{:keys [id partial?] :or {id :knossos}} :stock, :keys [sop stats], :as results}]
  (let [disagreement? (case [(:valid? (results (like id))) (:valid? (results id))]
                        [true false] true
                        [false true] (not partial?)
                        false)]
    (cond-> (assoc results :valid? (checker/merge-valid [(:valid? (or sop (results id)))
                                                         (:valid? stats)
                                                         (if disagreement? :unknown true)]))
      disagreement? (assoc :disagreement? true))))

(defn checker
  "Runs the checkers one after another, so that their times can be compared."
  [{which :checker, options :sop, :keys [workload knossos-timeout]}]
  (let [{:keys [id] :as stock} (stock/checkers workload)]
    (reify checker/Checker
      (check [_ test history opts]
        (decide
         ;; Unknown unless each kind of operation succeeded: a dead cluster violates nothing.
         (cond-> {:stats (checker/check (checker/stats) test history opts)}
           (not= :stock which) (assoc :sop (run-sop test history options))
           (= :both which)     (assoc (like id) (run-sop-like stock history options))
           (not= :sop which)   (assoc :stock (select-keys stock [:id :question :partial?])
                                      id     (run-stock stock test history {:initial (:initial options)
                                                                            :seconds knossos-timeout}))))))))
