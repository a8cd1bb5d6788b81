(ns sop.bench
  "Times sop beside Jepsen's own checkers, in one JVM: lein run -m sop.bench [keys] [recordings]"
  (:require [clojure.edn :as edn]
            [clojure.java.io :as io]
            [jepsen.checker :as checker]
            [jepsen.history :as h]
            [jepsen.independent :as independent]
            [jepsen.store :as store]
            [knossos.model :as model]
            [sop.checker :as sop]
            [sop.fixtures :refer [real-binary with-temp-dir]]
            [sop.simulation :as simulation]
            [sop.suite.analysis :as analysis]
            [sop.suite.stock :as stock])
  (:import (java.io File)
           (java.util Random)
           (java.util.zip GZIPInputStream)))

(def ^:private rounds 5)

(defn- in-turns
  "Calls functions that return seconds in turn, and returns the median of each."
  [fs]
  (apply map #(nth (sort %&) (quot rounds 2)) (doall (repeatedly rounds (fn [] (mapv #(%) fs))))))

(defn- seconds [f]
  (let [start (System/nanoTime)]
    (assert (boolean? (:valid? (f))))
    (/ (- (System/nanoTime) start) 1e9)))

(defn- many-keys []
  (let [random     (Random. 1)
        key-events (fn [k]
                     (map #(update % :value (partial independent/tuple k))
                          (simulation/history random (assoc (simulation/register random) :operations 100, :clients 10))))
        history    (h/history (into [] (comp (mapcat key-events) (map-indexed #(assoc %2 :index %1, :time (* 1000 %1))))
                                    (range 300)))
        checkers   [["sop, for each key" (independent/checker (sop/checker {:binary real-binary}))]
                    ["Knossos, for each key" (independent/checker (checker/linearizable {:model (model/cas-register)}))]
                    ["no checker, for each key" (independent/checker (checker/unbridled-optimism))]
                    ["sop, on the whole history" (sop/checker {:binary real-binary})]]
        stored     (fn [c]
                     (with-temp-dir #(with-redefs [store/base-dir (str %)]
                                       (seconds (partial checker/check c {:name "bench", :start-time "now"} history {})))))]
    (println "300 keys of 100 operations by 10 clients")
    (doseq [[[label] time] (map vector checkers (in-turns (for [[_ c] checkers] #(stored c))))]
      (println (format "  %-28s %6.2f s" label time)))))

(defn- read-recording [file]
  (with-open [in (io/reader (GZIPInputStream. (io/input-stream file)))]
    (h/history (mapv #(let [op (edn/read-string {:default (fn [_tag value] value)} %)]
                        (cond-> op (int? (:process op)) (update :value (partial apply independent/tuple))))
                     (line-seq in)))))

(defn- recordings []
  (println (format "%-28s %8s %8s" "The same question" "sop" "stock"))
  (doseq [^File file (sort (.listFiles (io/file "jepsen/recorded")))
          :let [[_ run suffix] (re-matches #"(.*-(\w+))\.edn\.gz" (.getName file))]
          :when run
          :let [workload (get (set (keys stock/checkers)) (keyword suffix) :register)
                stock    (stock/checkers workload)
                history  (read-recording file)]]
    (println (apply format "%-28s %6.3f s %6.3f s" run
                    (in-turns [#(:seconds (analysis/run-sop-like stock history {:binary real-binary}))
                               #(seconds (fn [] (stock/summarize (stock/check stock history {:seconds 120}))))])))))

(defn -main [& parts]
  (doseq [part (or parts ["keys" "recordings"])]
    (({"keys" many-keys, "recordings" recordings} part)))
  (shutdown-agents))
