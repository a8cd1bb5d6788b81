(ns sop.checker.bridge-test
  (:require [clojure.edn :as edn]
            [clojure.java.io :as io]
            [clojure.java.shell :refer [sh]]
            [clojure.string :as str]
            [clojure.test :refer [are deftest is testing]]
            [sop.checker.bridge :as bridge]
            [sop.checker.options :as options]
            [sop.fixtures :refer [events fake-binary real-binary stale-read with-temp-dir]])
  (:import (java.lang ProcessHandle)))

(defn- check [history options]
  (bridge/check history (assoc options :binary real-binary)))

(defn- check-with-fake [script history options]
  (with-temp-dir #(bridge/check history (assoc options :binary (fake-binary % script)))))

(def ^:private larger-than-a-pipe
  (apply events (for [i (range 20000)] [0 :write i])))

(deftest the-verdict-is-sops
  (let [verdict (check stale-read {})]
    (is (false? (:valid? verdict)))
    (is (= [:sequential] (:strongest verdict)))
    (is (= :stale-read (get-in verdict [:levels :linearizable :counterexample :anomaly]))))
  (is (true? (:valid? (check stale-read {:require :sequential})))))

(deftest sop-takes-every-option
  (let [all     {:levels [:sequential :bounded-staleness :npo/mw+mr], :require :sequential, :resolve :max
                 :settle "1h", :staleness-time 1/2, :staleness-versions 3, :staleness-writes 3
                 :measure-staleness true, :witness true, :timeout 30, :max-memory "1GiB", :initial 0
                 :nil-reads :ignore, :tags :ignore, :keys :single, :log-level :debug
                 :model :register, :rename {:scan :read}}
        verdict (check stale-read all)]
    (is (= (set (map :option options/flags)) (set (keys all))))
    (is (true? (:valid? verdict)) (pr-str verdict))
    (is (= (set (:levels all)) (set (keys (:levels verdict)))))
    (is (not (str/blank? (bridge/log verdict))))
    (is (= [0 4 2] (get-in verdict [:levels :sequential :witness :order])))))

(deftest no-flag-of-sop-is-missing
  (let [offered (concat (map (comp name :option) options/flags) ["report" "report-on" "counterexample" "transitions"])
        help    (:out (sh real-binary "check" "--help"))]
    (is (= #{"format" "columns"}
           (apply disj (set (map second (re-seq #"(?m)^ +(?:-\w, )?--([a-z-]+)" help))) "help" "version" offered)))))

(deftest a-timeout-of-zero-is-no-limit
  (is (false? (:valid? (check stale-read {:timeout 0})))))

(deftest every-field-that-matters-arrives
  (are [valid? options history] (= valid? (:valid? (check history options)))
    false {}                   (events [0 :write 1] [0 :cas [2 3] {:type :fail, :observed 4}])
    true  {}                   (events [0 :write 1] [0 :cas [2 3] {:type :fail}])
    false {}                   (events [0 :write 1 {:tstag 7}] [0 :write 1 {:tstag 8}] [0 :read nil {:value 1, :tstag 7}])
    true  {:require :eventual} stale-read
    true  {:initial [1 "a"]}   (events [0 :read nil {:value [1 "a"]}]))
  (let [history (conj (events [0 :write 1])
                      {:type :invoke, :process 1, :f :read, :final? true}
                      {:type :ok, :process 1, :f :read, :value nil})]
    (is (false? (:valid? (check (map #(dissoc % :index :time) history) {:require :eventual}))))))

(deftest printing-cannot-change-the-verdict
  (testing "a REPL's limits would make these two values alike"
    (let [history (events [0 :write [1 2 3]] [0 :read nil {:value [1 2 4]}])]
      (is (false? (:valid? (binding [*print-length* 2] (check history {:keys :single})))))))
  (testing "objects and keywords that no reader can parse"
    (let [junk    [(Object.) (keyword "a ] \"b")]
          history (events [:nemesis :start junk {:type :info}]
                          [0 :write 1 {:type :info, :error junk, :exception junk}]
                          [1 :read nil {:value 1}])]
      (is (true? (:valid? (check history {})))))))

(deftest the-report-and-the-verdict-are-saved
  (with-temp-dir
    (fn [dir]
      (let [verdict (bridge/check stale-read {:binary real-binary} {:flags {:report (io/file dir "report.html")}})]
        (bridge/save! verdict (io/file dir "verdict.edn"))
        (is (= verdict (edn/read-string (slurp (io/file dir "verdict.edn")))))
        (is (str/includes? (slurp (io/file dir "report.html")) "linearizable"))))))

(defn- unknown? [cause pattern verdict]
  (and (= :unknown (:valid? verdict)) (= cause (:cause verdict)) (re-find pattern (:error verdict))))

(deftest trouble-is-unknown-with-its-cause
  (is (unknown? :missing-binary #"/no/such/sop.*SOP_BIN" (bridge/check stale-read {:binary "/no/such/sop"})))
  (is (unknown? :rejected #"serializable" (check stale-read {:levels [:serializable]})))
  (are [pattern script] (unknown? :crashed pattern (check-with-fake script larger-than-a-pipe {}))
    #"status 255.*boom"    "echo boom >&2; exit 255"
    #"status 137"          "kill -KILL $$"
    #"no such verdict"     "cat >/dev/null"
    #"no such verdict"     "cat >/dev/null; echo '{:valid? true'"
    #"no such verdict"     "cat >/dev/null; echo '{:valid? true}'; exit 1"
    #"status 2.*panic"     "echo panic >&2; exit 2"
    #"without reading"     "echo '{:valid? true}'"))

(deftest trouble-with-the-binary-or-the-options-is-foreseen
  (let [foreseen #(bridge/foreseen-failure bridge/check (merge {:binary real-binary} %))]
    (is (nil? (foreseen {:require :sequential})))
    (is (unknown? :rejected #"sequental" (foreseen {:require :sequental})))
    (is (unknown? :rejected #"needs a bound" (foreseen {:levels [:bounded-staleness]})))
    (is (unknown? :missing-binary #"SOP_BIN" (foreseen {:binary "/no/such/sop"})))))

(deftest a-history-that-breaks-off-does-not-pass
  (let [history (concat (events [0 :write 1]) (lazy-seq (throw (RuntimeException. "disk gone"))))]
    (is (unknown? :crashed #"disk gone" (check history {})))))

(deftest a-child-that-talks-before-it-listens-does-not-deadlock
  (is (= {:valid? true}
         (check-with-fake "yes ' ' | head -c 1000000; yes | head -c 1000000 >&2; cat >/dev/null; echo '{:valid? true}'"
                          larger-than-a-pipe {}))))

(deftest a-child-that-hangs-is-killed
  (is (unknown? :timeout #"killed" (check-with-fake "exec sleep 600" larger-than-a-pipe {:kill-after 1/2})))
  (doseq [^ProcessHandle child (.toArray (.children (ProcessHandle/current)))]
    (is (deref (.onExit child) 60000 nil))))
