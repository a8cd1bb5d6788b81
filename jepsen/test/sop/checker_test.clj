(ns sop.checker-test
  (:require [clojure.edn :as edn]
            [clojure.java.io :as io]
            [clojure.java.shell :refer [sh]]
            [clojure.test :refer [deftest is]]
            [jepsen.checker :as checker]
            [jepsen.history :as h]
            [jepsen.independent :as independent :refer [tuple]]
            [jepsen.store :as store]
            [sop.checker :as sop]
            [sop.fixtures :refer [events real-binary with-temp-dir]]))

(def ^:private each-misses-the-other
  "Each key alone is sequential. Together they are only causal+."
  (h/history (events [0 :write (tuple :x 1)] [1 :write (tuple :y 1)]
                     [0 :read (tuple :y nil)] [1 :read (tuple :x nil)])))

(defn- checker [options]
  (sop/checker (merge {:binary real-binary} options)))

(defn- in-store
  "Calls f with a test and its folder."
  [f]
  (with-temp-dir
    #(with-redefs [store/base-dir (str %)]
       (f {:name "test", :start-time "now"} (io/file % "test" "now")))))

(deftest a-whole-keyed-history
  (in-store
   (fn [test folder]
     (let [verdict (checker/check (checker {:require :sequential}) test each-misses-the-other {})]
       (is (false? (:valid? verdict)))
       (is (= [:causal+] (:strongest verdict)))
       (is (= verdict (edn/read-string (slurp (io/file folder "sop.edn")))))
       (is (.isFile (io/file folder "sop.html")))
       (is (= 1 (:exit (sh real-binary "--require" "sequential" (str (io/file folder "sop-counterexample.edn"))))))))))

(deftest files-can-be-left-out
  (in-store
   (fn [test ^java.io.File folder]
     (checker/check (checker {:report false, :counterexample false}) test each-misses-the-other {})
     (is (= ["sop.edn"] (seq (.list folder)))))))

(deftest inside-the-independent-checker
  (in-store
   (fn [test folder]
     (let [result (checker/check (independent/checker (checker {:require :sequential}))
                                 test each-misses-the-other {})]
       (is (true? (:valid? result)))
       (is (.isFile (io/file folder "independent" ":x" "sop.html")))))))

(deftest pairs-inside-the-independent-checker-are-values
  (let [history (h/history (events [0 :write (tuple :x [1 1])] [0 :write (tuple :x [2 2])]
                                   [0 :read (tuple :x nil) {:value (tuple :x [1 1])}]))]
    (in-store (fn [test _]
                (is (false? (:valid? (checker/check (independent/checker (checker {})) test history {}))))))))

(deftest a-failed-check-leaves-no-earlier-answer-behind
  (in-store
   (fn [test folder]
     (checker/check (checker {}) test each-misses-the-other {})
     (checker/check (checker {:binary "/no/such/sop"}) test each-misses-the-other {})
     (is (= :missing-binary (:cause (edn/read-string (slurp (io/file folder "sop.edn"))))))
     (is (not (.exists (io/file folder "sop.html")))))))

(deftest a-test-that-is-not-stored
  (is (false? (:valid? (checker/check (checker {}) {} each-misses-the-other {})))))

(deftest a-mistyped-option-fails-before-the-run
  (is (thrown-with-msg? IllegalArgumentException #":requires" (sop/checker {:requires :causal}))))
