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

(defn- in-our-terms
  "sop tells the author of a history how to get final reads. Here a flag does it."
  [warning]
  (str/replace warning #"^(The history has no final reads[^.]*\.).*" "$1 Run the test with --final-reads."))

(defn- evidence-lines [folder {:keys [levels staleness warnings error]}]
  (map #(str "  " %)
       (concat
        (for [[level {:keys [counterexample]}] (in-order levels), :when counterexample]
          (str "Not " (words level) ": " (:summary counterexample)))
        (for [[level {:keys [reason advice]}] (in-order levels), :when reason]
          (str "Undecided " (words level) ": " (words reason) ". " advice))
        (when staleness [(str "Staleness: " (pr-str (dissoc staleness :time-ns)))])
        (map #(str "Warning: " (in-our-terms %)) warnings)
        (when levels [(str "Report: " folder "/sop.html")])
        (when error [(str "sop gave no verdict: " error)]))))

(defn like
  "The key in the results of sop's answer to a stock checker's question."
  [id]
  (keyword (str "sop-like-" (name id))))

(defn- stock-name [id]
  (if (= :knossos id) "Knossos" (str "Jepsen's " (name id))))

(defn- checker-lines [{{:keys [id question partial?]} :stock, :keys [sop], :as results}]
  (when id
    (let [[level] (:levels question)
          flags   (or (seq (for [[flag value] (sort (dissoc question :levels :model))] (str "--" (name flag) " " (name value))))
                      ["--levels" (name level)])
          row     (fn [label valid? result]
                    (when result (format "  %-38s %-12s %6.2f s" label (outcomes valid? "") (:seconds result))))
          ours    (results (like id))]
      (remove nil?
              [(format "  %-38s %-12s %8s" "Checker" (str/capitalize (name level)) "Time")
               (row "sop, with its other levels" (get-in sop [:levels level :valid?]) sop)
               (row (str/join " " (cons "sop" flags)) (:valid? ours) ours)
               (row (stock-name id) (:valid? (results id)) (results id))
               (when (and partial? (false? (:valid? ours)) (true? (:valid? (results id))))
                 (str "  " (stock-name id) " looks for only some violations, so this is no disagreement."))]))))

(defn- alarm-lines [{:keys [disagreement? stock stats error]}]
  (cond-> []
    disagreement?
    (conj (str "  DISAGREEMENT: sop and " (stock-name (:id stock)) " gave opposite answers to the same question. One has a bug."))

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
