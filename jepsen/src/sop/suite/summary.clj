(ns sop.suite.summary
  "The few lines that end a run."
  (:require [clojure.string :as str]))

(def ^:private outcomes {true "● holds", false "○ violated", :unknown "? unknown"})

(defn- words [k]
  (subs (str k) 1))

(def ^:private ranks
  "Strongest first. A parsed verdict with more than eight levels has lost sop's order."
  (zipmap [:linearizable :regular-sequential :sequential :bounded-staleness :real-time-causal :causal+
           :causal :pram :consistent-prefix :per-key-sequential :eventual :weak]
          (range)))

(defn- in-order [levels]
  (sort-by (fn [[level]] [(ranks level (count ranks)) level]) levels))

(defn- level-lines [{:keys [levels required]}]
  (for [[level {:keys [valid? counterexample]}] (in-order levels)]
    (format "  %-20s %s%s%s" (words level) (outcomes valid?)
            (if-let [anomaly (:anomaly counterexample)] (str ": " (words anomaly)) "")
            (if (= level required) "  (required)" ""))))

(defn- evidence-lines [folder {:keys [levels staleness warnings error]}]
  (map #(str "  " %)
       (concat
        (for [[level {:keys [counterexample]}] (in-order levels), :when counterexample]
          (str "Not " (words level) ": " (:summary counterexample)))
        (for [[level {:keys [reason advice]}] (in-order levels), :when reason]
          (str "Undecided " (words level) ": " (words reason) ". " advice))
        (when staleness [(str "Staleness: " (pr-str (dissoc staleness :time-ns)))])
        (map #(str "Warning: " %) warnings)
        (when levels [(str "Report: " folder "/sop.html")])
        (when error [(str "sop gave no verdict: " error)]))))

(defn- checker-lines [{:keys [sop sop-like-knossos knossos]}]
  (when knossos
    (cons (format "  %-38s %-12s %8s" "Checker" "Linearizable" "Time")
          (for [[label valid? result] [["sop, with its other levels" (-> sop :levels :linearizable :valid?) sop]
                                       ["sop --nil-reads ignore --tags ignore" (:valid? sop-like-knossos) sop-like-knossos]
                                       ["Knossos" (:valid? knossos) knossos]]
                :when result]
            (format "  %-38s %-12s %6.2f s" label (outcomes valid? "") (:seconds result))))))

(defn- alarm-lines [{:keys [disagreement? stats error]}]
  (cond-> []
    disagreement?
    (conj "  DISAGREEMENT: sop and Knossos gave opposite answers to the same question. One has a bug.")

    (and stats (not= true (:valid? stats)))
    (conj "  Some kind of operation never succeeded, so this run shows little.")

    error
    (conj (str "  The analysis failed: " error))))

(defn text [system folder results]
  (->> [[(str system ", stored in " folder)]
        (level-lines (:sop results))
        (evidence-lines folder (:sop results))
        (checker-lines results)
        (alarm-lines results)]
       (filter seq)
       (map #(str/join "\n" %))
       (str/join "\n\n")))
