(ns sop.checker.events-test
  (:require [clojure.test :refer [deftest is]]
            [sop.checker.events :as events]
            [sop.fixtures :refer [events]]))

(deftest an-operation-has-its-result-if-acknowledged-and-else-its-argument
  (is (= [1 2 4]
         (map :value (events/operations (conj (events [0 :read nil {:value 1}] [0 :write 2 {:type :info, :value :timeout}]
                                                      [1 :write 3 {:type :fail}])
                                              {:process :nemesis, :type :info, :f :start}
                                              {:process 1, :type :invoke, :f :write, :value 4}))))))

(deftest only-the-last-acknowledged-read-of-each-key-becomes-final
  (let [history (events [0 :read [:x nil]] [0 :read [:y nil]] [1 :read [:x nil]] [1 :read [:y nil] {:type :fail}] [1 :add [:y 1]])]
    (is (= [2 4] (map :index (filter :final? (events/with-last-reads-final history #{:read} first)))))))
