(ns sop.stock-test
  "The table in docs/jepsen.md: each stock checker beside the options that ask its question."
  (:require [clojure.test :refer [are deftest]]
            [jepsen.checker :as checker]
            [jepsen.history :as h]
            [jepsen.independent :refer [tuple]]
            [knossos.model :as model]
            [sop.checker :as sop]
            [sop.fixtures :refer [events real-binary]]))

(defn- answers
  "The stock checker's and sop's."
  [stock options operations]
  (let [history (h/history (mapv #(update % :time * 10) (apply events operations)))]
    (mapv #(:valid? (checker/check % {} history {})) [stock (sop/checker (assoc options :binary real-binary))])))

(defn- read-of [result]
  [9 :read nil {:value result}])

(def ^:private adds [[0 :add 1] [1 :add 2 {:type :info, :value :timeout}] [2 :add 3 {:type :fail}]])

(deftest the-set-checker
  (are [expected reads] (= expected (answers (checker/set) {:model :set, :require :eventual, :final-reads :last} (concat adds reads)))
    [true true]   [(read-of #{1})]
    [true true]   [(read-of nil) (read-of [2 1]) [8 :read nil {:type :fail}]]
    [false false] [(read-of (sorted-set 1)) (read-of [2])]
    [false false] [(read-of [1 4])]
    [true false]  [(read-of [1 3])]))

(deftest the-set-full-checker
  (let [adds [[0 :add 1] [0 :add 2] [1 :add 3 {:type :info}]]]
    (are [eventual linearizable reads]
         (= [eventual linearizable]
            [(answers (checker/set-full) {:model :set, :require :eventual, :final-reads :last} (concat adds (map read-of reads)))
             (answers (checker/set-full {:linearizable? true}) {:model :set} (concat adds (map read-of reads)))])
      [true true]   [true true]   [[1 2] [1 2 3]]
      [true true]   [false false] [[1] [1 2]]
      [false false] [false false] [[1 2] [1]]
      [false true]  [false false] [[1 2 3] [1 2]]
      [true false]  [true false]  [[1 2 4]])))

(deftest the-counter-checker
  (are [expected reads] (= expected (answers (checker/counter) {:model :counter}
                                             (concat [[0 :add 1] [1 :add 2 {:type :info}] [2 :add 9 {:type :fail}]] (map read-of reads))))
    [true true]   [1 3]
    [false false] [0]
    [false false] [4]
    [true false]  [2]
    [true false]  [3 1]))

(def ^:private enqueues [[0 :enqueue 1] [0 :enqueue 2] [1 :enqueue 3 {:type :info}] [2 :dequeue nil {:type :fail, :error :empty}]])

(defn- dequeue-of [x]
  [2 :dequeue nil {:value x}])

(defn- drain-of [xs]
  [3 :drain nil {:value xs}])

(deftest the-queue-checker
  (are [expected taken] (= expected (answers (checker/queue (model/unordered-queue)) {:model :unordered-queue}
                                             (concat enqueues (map dequeue-of taken))))
    [true true]   [2 3]
    [false false] [4]
    [false false] [1 1]))

(deftest the-total-queue-checker
  (are [expected rest] (= expected (answers (checker/total-queue) {:model :unordered-queue, :require :eventual} (concat enqueues rest)))
    [true true]   [(dequeue-of 2) (drain-of [1])]
    [true true]   [(dequeue-of 2) (drain-of [3 2 1]) (drain-of [])]
    [false false] [(drain-of [2])]
    [false false] [(drain-of [1 2 4])]
    [false true]  [[4 :dequeue nil {:type :info}] (drain-of [2])]
    [true false]  [[4 :enqueue 5 {:type :fail}] (drain-of [1 2 5])]))

(deftest last-reads-are-found-by-key-and-under-other-names
  (are [valid? seen] (= valid? (second (answers (checker/unbridled-optimism)
                                                {:model :set, :require :eventual, :final-reads :last, :rename {:insert :add, :scan :read}}
                                                [[0 :insert (tuple :x 1)] [1 :scan (tuple :x nil) {:value (tuple :x seen)}]
                                                 [1 :scan (tuple :y nil) {:value (tuple :y [])}]])))
    true  [1]
    false []))
