(ns sop.checker.table-test
  (:require [clojure.test :refer [are deftest is]]
            [sop.checker.table :as table]
            [sop.fixtures :refer [events real-binary]]))

(defn- counter
  "Has endless states."
  [n {:keys [f value]}]
  (case f
    :bump (+ n value)
    :peek (when (or (nil? value) (= n value)) n)))

(defn- check [step initial history options]
  (table/check step initial history (assoc options :binary real-binary) {}))

(deftest a-step-function-gets-the-total-order-levels
  (are [strongest seen] (= strongest (:strongest (check counter 0 (events [0 :bump 1] [0 :bump 2] [1 :peek nil {:value seen}]) {})))
    [:linearizable] 3
    [:sequential]   1
    []              2))

(deftest an-explanation-shows-the-models-own-states
  (let [verdict (check counter 40 (events [0 :bump 2] [0 :peek nil {:value 7}]) {:levels [:linearizable]})]
    (is (re-find #"42" (get-in verdict [:levels :linearizable :counterexample :summary])))))

(deftest the-table-reaches-as-far-as-all-updates-together
  (let [bumps (concat (repeat 30 [0 :bump 1]) [[1 :bump 1 {:type :info, :value :timeout}] [2 :bump 1 {:type :fail}]])]
    (are [valid? seen] (= valid? (:valid? (check counter 0 (apply events (concat bumps [[0 :peek nil {:value seen}]])) {})))
      true  30
      true  31
      false 32)))

(deftest each-key-has-a-state-of-its-own
  (are [valid? seen] (= valid? (:valid? (check counter 0 (events [0 :bump [:x 1]] [0 :bump [:y 2]] [1 :peek [:y nil] {:value [:y seen]}])
                                               {:keys :tuple})))
    true  2
    false 3))

(deftest values-that-edn-cannot-spell-match-their-entries
  (let [[a b]    [(Object.) (Object.)]
        register (fn [state {:keys [f value]}] (if (= :set f) value (when (= state value) state)))]
    (are [valid? seen] (= valid? (:valid? (check register :none (events [0 :set a] [0 :set b] [0 :see seen]) {})))
      true  b
      false a)))

(deftest a-model-that-has-no-table-is-unknown-with-its-cause
  (let [pushes (apply events (for [i (range 20)] [0 :push i]))]
    (is (= [:unknown :too-many-states] ((juxt :valid? :cause) (check #(conj %1 (:value %2)) [] pushes {}))))
    (is (= [:unknown :model-failed] ((juxt :valid? :cause) (check counter 0 pushes {}))))))
