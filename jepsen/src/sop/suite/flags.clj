(ns sop.suite.flags
  "The suite's command-line flags, as tools.cli specs."
  (:require [clojure.edn :as edn]
            [clojure.string :as str]
            [jepsen.cli :as cli]
            [sop.checker.options :as options]
            [sop.suite.nemesis :as nemesis]
            [sop.suite.systems :as systems :refer [systems]]
            [sop.suite.workload :refer [workloads]]))

(defn- parse-number [s]
  (or (parse-long s) (parse-double s)))

(defn- number-flag [flag about default parse valid? complaint]
  [nil flag about :default default :parse-fn parse :validate [#(and % (valid? %)) complaint]])

(defn- count-flag [flag about default]
  (number-flag flag about default parse-long pos? "Must be a whole number above 0"))

(defn- amount-flag [flag about default]
  (number-flag flag about default parse-number pos? "Must be a number above 0"))

(defn- pause-flag [flag about default]
  (number-flag flag about default parse-number (complement neg?) "Must be a number, 0 or above"))

(defn- sop-flag [{:keys [option kind about]}]
  (let [flag #(str "--" (name option) %)]
    (case kind
      :switch   [nil (flag "") about]
      :word     [nil (flag " NAME") about]
      :model    [nil (flag " NAME") (str about "; by default the workload's")]
      :words    [nil (flag " NAMES") about]
      :size     [nil (flag " SIZE") about]
      :edn      [nil (flag " EDN") about :parse-fn edn/read-string]
      :count    [nil (flag " NUMBER") about :parse-fn parse-long :validate [nat-int? "Must be a whole number"]]
      :duration [nil (flag " DURATION") about :parse-fn (some-fn parse-number identity)
                 :validate [options/seconds "Must be a duration like 500ms or 2m"]])))

(def ^:private sop-flags
  "The workloads need no renaming."
  (remove (comp #{:rename} :option) options/flags))

(defn- listed [names]
  (str/join ", " (sort (map name names))))

(def checking
  "The flags that `test` and `analyze` share."
  (into [[nil "--checker NAME" "sop, stock (Jepsen's own for the workload; also called knossos) or both"
          :default :both :default-desc "both" :parse-fn #(if (= "knossos" %) :stock (keyword %))
          :validate [#{:sop :stock :both} "Must be sop, stock, knossos or both"]]
         (amount-flag "--knossos-timeout SECONDS" "Knossos's answer is unknown after this long" 120)]
        (map sop-flag sop-flags)))

(def ^:private running
  [[nil "--system NAME" (str (listed (keys systems)) "; by default the first that has the workload")
    :validate [systems (cli/one-of systems)]]
   [nil "--workload NAME" (listed (keys workloads))
    :default :register :default-desc "register" :parse-fn keyword :validate [workloads (cli/one-of workloads)]]
   [nil "--nemesis NAMES" (str "Faults to take in turn, separated by commas: " (listed (keys nemesis/faults)))
    :default [:partition] :default-desc "partition" :parse-fn #(mapv (comp keyword str/trim) (str/split % #"," -1))
    :validate [#(every? nemesis/faults %) (str "Must be any of " (listed (keys nemesis/faults)) ", separated by commas")]]
   (number-flag "--node-count NUMBER" "How many of the Docker cluster's nodes to use" 5
                parse-long #(<= 1 % 5) "Must be from 1 to 5")
   [nil "--concurrency NUMBER" "Clients in all, or as in 2n for each node"
    :default "10" :validate [#(re-matches #"[1-9]\d*n?" %) "Must be a whole number above 0, which n may follow"]]
   (amount-flag "--time-limit SECONDS" "How long the clients run" 30)
   (amount-flag "--rate NUMBER" "Operations a second, in all" 200)
   (count-flag "--key-count NUMBER" "How many keys there are" 8)
   (count-flag "--value-count NUMBER" "How many values there are" 5)
   (amount-flag "--op-timeout SECONDS" "How long a client waits for an answer" 1)
   (amount-flag "--partition-every SECONDS" "Time from one fault to the next" 10)
   (pause-flag "--partition-for SECONDS" "How long a fault lasts; 0 for none" 5)
   [nil "--final-reads" "At the end heal, wait, and read every key from every client; always so for set, counter and queue"]
   (pause-flag "--final-wait SECONDS" "How long --final-reads waits" 10)])

(def test-flags
  "Ours, then those of Jepsen's that we do not replace."
  (let [ours (into running checking)]
    (into ours (remove (comp (set (map second ours)) second)) cli/test-opt-spec)))

(defn gather-sop-options
  "Moves the options meant for sop under :sop."
  [options]
  (let [ks (map :option sop-flags)]
    (assoc (apply dissoc options ks) :sop (select-keys options ks))))

(defn- pairs-text []
  (str/join (for [workload (sort (keys workloads))]
              (format "%n  %-9s %s" (name workload) (listed (systems/running workload))))))

(defn- pair-up
  "Completes and checks the pair of system and workload."
  [{{:keys [workload final-reads] :as options} :options, :as parsed}]
  (let [{:keys [final settles?]} (workloads workload)
        system                   (or (:system options) (first (systems/running workload)))]
    (cond-> (assoc-in parsed [:options :system] system)
      settles?
      (assoc-in [:options :final-reads] true)

      (and final-reads (not final))
      (update :errors conj (str "--final-reads does not apply to the " (name workload) " workload, which has no reads"))

      (not (get-in systems [system :workloads workload]))
      (update :errors conj (str system " has no " (name workload) " workload. These are the pairs:" (pairs-text))))))

(defn parse-test
  "Completes what tools.cli made of `test-flags`. Unless nodes are named,
  :docker? is set, and Jepsen's default nodes are dropped."
  [{{:keys [node nodes nodes-file node-count partition-for partition-every]} :options, :as parsed}]
  (let [docker? (and (identical? node cli/default-nodes) (not nodes) (not nodes-file))]
    (cond-> (pair-up parsed)
      ;; Stand-ins, so that Jepsen can work out a concurrency such as 2n.
      docker?                           (assoc-in [:options :nodes] (repeat node-count nil))
      true                              (cli/test-opt-fn)
      true                              (update :options #(assoc (gather-sop-options %) :docker? docker?))
      (> partition-for partition-every) (update :errors conj "--partition-for must not exceed --partition-every"))))
