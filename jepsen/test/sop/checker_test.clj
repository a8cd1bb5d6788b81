(ns sop.checker-test
  (:require [clojure.edn :as edn]
            [clojure.java.io :as io]
            [clojure.java.shell :refer [sh]]
            [clojure.test :refer [deftest is]]
            [clojure.tools.logging :as logging]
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
       (doseq [file ["sop.edn" "results.edn"]]
         (is (= (get-in result [:results :x]) (edn/read-string (slurp (io/file folder "independent" ":x" file))))))))))

(deftest a-key-gets-a-report-where-a-level-fails-or-if-asked
  (doseq [[options reported] {{} [":x" ":y"], {:levels [:sequential]} [], {:report false} []
                              {:levels [:sequential], :report true} [":x" ":y"]}]
    (in-store
     (fn [test folder]
       (checker/check (independent/checker (checker options)) test each-misses-the-other {})
       (is (= reported (filter #(.exists (io/file folder "independent" % "sop.html")) [":x" ":y"])))))))

(defn- required-levels
  "What each verdict in a folder required, by the file's name."
  [^java.io.File folder]
  (into {} (for [file (.list folder), :when (re-matches #"(sop(-\d)?|mine)\.edn" file)]
             [file (:required (edn/read-string (slurp (io/file folder file))))])))

(deftest composed-checkers-keep-their-own-files
  (in-store
   (fn [test folder]
     (dotimes [_analysis 2]
       (checker/check (checker/compose {:a (checker {:require :sequential})
                                        :b (checker {:require :causal+})
                                        :c (checker {:require :eventual, :name :mine})})
                      test each-misses-the-other {}))
     (let [found (required-levels folder)]
       (is (= #{"sop.edn" "sop-2.edn" "mine.edn"} (set (keys found))))
       (is (= #{:sequential :causal+ :eventual} (set (vals found))))
       (is (every? #(.isFile (io/file folder %)) ["sop.html" "sop-2.html" "mine.html"]))))))

(deftest a-checker-has-one-name-for-all-keys
  (in-store
   (fn [test folder]
     (checker/check (independent/checker (checker/compose {:a (checker {:require :sequential}), :b (checker {})}))
                    test each-misses-the-other {})
     (let [[x y] (map #(required-levels (io/file folder "independent" %)) [":x" ":y"])]
       (is (= 2 (count x)))
       (is (= x y))))))

(deftest foreseen-trouble-is-logged-when-the-checker-is-made
  (let [logged (fn [options]
                 (let [lines (atom [])]
                   (with-redefs [logging/log* (fn [_ level _ message] (swap! lines conj (str level " " message)))]
                     (checker options))
                   (apply str @lines)))]
    (is (= "" (logged {})))
    (is (re-find #":warn .*sequental" (logged {:require :sequental})))
    (is (re-find #":warn .*/no/such/sop" (logged {:binary "/no/such/sop"})))))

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
