(ns sop.checker.batch-test
  (:require [clojure.java.io :as io]
            [clojure.string :as str]
            [clojure.test :refer [are deftest is]]
            [sop.checker.bridge :as bridge]
            [sop.fixtures :refer [events fake-binary real-binary stale-read with-temp-dir]])
  (:import (java.lang ProcessHandle)))

(deftest one-process-gives-the-verdicts-of-many-and-then-ends
  (with-temp-dir
    (fn [dir]
      (let [starts (io/file dir "starts")
            binary (fake-binary dir (str "echo $$ >>" starts "; exec " real-binary " \"$@\""))
            checks [[stale-read {}] [stale-read {:require :sequential}] [stale-read {:require :sequental}]
                    [(events [0 :write "é"] [0 :read nil {:value "ü"}]) {:initial "ö"}]]
            alone  (mapv (fn [[history options]] (bridge/check history (assoc options :binary real-binary))) checks)]
        (is (= alone (mapv (fn [[history options]] (bridge/check history (assoc options :binary binary) {:batch? true})) checks)))
        (let [pids (map parse-long (str/split-lines (slurp starts)))]
          (is (< (count pids) (count checks)))
          (doseq [pid pids, :let [child (.orElse (ProcessHandle/of pid) nil)], :when child]
            (is (deref (.onExit ^ProcessHandle child) 60000 nil))))))))

(deftest trouble-in-a-batch-has-its-usual-cause
  (are [result options script] (= result (with-temp-dir
                                           #((juxt :valid? :cause)
                                             (bridge/check stale-read (assoc options :binary (fake-binary % script)) {:batch? true}))))
    [false nil]         {}                (str "[ $1 = check ] || exit 254; exec " real-binary " \"$@\"") ; has no batches
    [:unknown :crashed] {}                "kill -KILL $$"
    [:unknown :timeout] {:kill-after 1/2} "exec sleep 600")
  (is (= :missing-binary (:cause (bridge/check stale-read {:binary "/no/such/sop"} {:batch? true})))))
