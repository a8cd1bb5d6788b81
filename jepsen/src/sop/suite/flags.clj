(ns sop.suite.flags
  "The suite's command-line flags, as tools.cli specs."
  (:require [clojure.edn :as edn]
            [clojure.string :as str]
            [jepsen.cli :as cli]
            [sop.checker.options :as options]
            [sop.suite.systems :refer [systems]]))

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
      :words    [nil (flag " NAMES") about]
      :size     [nil (flag " SIZE") about]
      :edn      [nil (flag " EDN") about :parse-fn edn/read-string]
      :count    [nil (flag " NUMBER") about :parse-fn parse-long :validate [nat-int? "Must be a whole number"]]
      :duration [nil (flag " DURATION") about :parse-fn (some-fn parse-number identity)
                 :validate [options/seconds "Must be a duration like 500ms or 2m"]])))

(def checking
  "The flags that `test` and `analyze` share."
  (into [[nil "--checker NAME" "sop, knossos or both"
          :default :both :default-desc "both" :parse-fn keyword
          :validate [#{:sop :knossos :both} "Must be sop, knossos or both"]]
         (amount-flag "--knossos-timeout SECONDS" "Knossos's answer is unknown after this long" 120)]
        (map sop-flag options/flags)))

(def ^:private running
  [[nil "--system NAME" (str/join ", " (sort (keys systems)))
    :default "etcd-quorum" :validate [systems (cli/one-of systems)]]
   [nil "--workload NAME" "register" :default "register" :validate [#{"register"} "Must be register"]]
   (number-flag "--node-count NUMBER" "How many of the Docker cluster's nodes to use" 5
                parse-long #(<= 1 % 5) "Must be from 1 to 5")
   [nil "--concurrency NUMBER" "Clients in all, or as in 2n for each node"
    :default "10" :validate [#(re-matches #"[1-9]\d*n?" %) "Must be a whole number above 0, which n may follow"]]
   (amount-flag "--time-limit SECONDS" "How long the clients run" 30)
   (amount-flag "--rate NUMBER" "Operations a second, in all" 200)
   (count-flag "--key-count NUMBER" "How many keys there are" 8)
   (count-flag "--value-count NUMBER" "How many values there are" 5)
   (amount-flag "--op-timeout SECONDS" "How long a client waits for an answer" 1)
   (amount-flag "--partition-every SECONDS" "Time from one partition to the next" 10)
   (pause-flag "--partition-for SECONDS" "How long a partition lasts; 0 for none" 5)
   [nil "--final-reads" "At the end heal, wait, and read every key from every client"]
   (pause-flag "--final-wait SECONDS" "How long --final-reads waits" 10)])

(def test-flags
  "Ours, then those of Jepsen's that we do not replace."
  (let [ours (into running checking)]
    (into ours (remove (comp (set (map second ours)) second)) cli/test-opt-spec)))

(defn gather-sop-options
  "Moves the options meant for sop under :sop."
  [options]
  (let [ks (map :option options/flags)]
    (assoc (apply dissoc options ks) :sop (select-keys options ks))))

(defn parse-test
  "Completes what tools.cli made of `test-flags`. Unless nodes are named,
  :docker? is set, and Jepsen's default nodes are dropped."
  [{{:keys [node nodes nodes-file node-count partition-for partition-every]} :options, :as parsed}]
  (let [docker? (and (identical? node cli/default-nodes) (not nodes) (not nodes-file))]
    (cond-> parsed
      ;; Stand-ins, so that Jepsen can work out a concurrency such as 2n.
      docker?                           (assoc-in [:options :nodes] (repeat node-count nil))
      true                              (cli/test-opt-fn)
      true                              (update :options #(assoc (gather-sop-options %) :docker? docker?))
      (> partition-for partition-every) (update :errors conj "--partition-for must not exceed --partition-every"))))
